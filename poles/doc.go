// Package poles gives the poles of Zolotarev's optimal rational functions, which
// decide what a compression keeps.
//
// [Step] is the choice of Casulli, Kressner and Shao: conjugate poles that
// approximate a step function. [Gap] is the choice of the default method: real
// poles on the wanted side alone, about half as many. Both are accurate for
// relative gaps down to 1e-14.
//
// The degree bounds are those of Beckermann and Townsend, "On the singular
// values of matrices with displacement structure" (2017).
package poles
