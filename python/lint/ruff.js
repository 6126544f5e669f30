// Runs Ruff's WebAssembly build on files: node ruff.js lint|format-check|format SETTINGS FILE...
// SETTINGS is the content of ruff.toml as JSON.
"use strict";
const fs = require("node:fs");
const { Workspace, PositionEncoding } = require("@astral-sh/ruff-wasm-nodejs");

const [mode, settings, ...files] = process.argv.slice(2);
const ruff = new Workspace(JSON.parse(settings), PositionEncoding.Utf32);

function complain(text) {
  console.error(text);
  process.exitCode = 1;
}

for (const file of files) {
  const source = fs.readFileSync(file, "utf8");
  if (mode === "lint") {
    for (const { start_location: at, code, message } of ruff.check(source)) {
      complain(`${file}:${at.row}:${at.column}: ${code} ${message}`);
    }
    continue;
  }
  const formatted = ruff.format(source);
  if (formatted === source) continue;
  if (mode === "format") fs.writeFileSync(file, formatted);
  else complain(`${file}: not formatted; run python/check.sh --format`);
}
