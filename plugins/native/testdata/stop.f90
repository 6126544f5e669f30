! An operator that prints, and stops in its first product.
function lanczos_init(n) bind(c) result(error)
  use, intrinsic :: iso_c_binding
  integer(c_int64_t), intent(out) :: n
  type(c_ptr) :: error

  n = 100
  error = c_null_ptr
end function

subroutine lanczos_apply() bind(c)
  print *, 'last words'
  stop
end subroutine
