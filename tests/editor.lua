-- Drives `mlr lsp` from Neovim, on the file that `editor.rs` writes. Neovim converts the positions itself.

local function expect(what, found, wanted)
  assert(tostring(found):find(wanted, 1, true), what .. ": wanted " .. wanted .. ", found " .. tostring(found))
end

local function errors_become(wanted)
  local function summary()
    local marked = {}
    for _, it in ipairs(vim.diagnostic.get(0)) do
      table.insert(marked, (it.lnum + 1) .. ":" .. vim.fn.getline(it.lnum + 1):sub(it.col + 1, it.end_col))
    end
    table.sort(marked)
    return table.concat(marked, " ")
  end
  assert(vim.wait(60000, function() return summary() == wanted end, 20), "wanted " .. wanted .. ", found " .. summary())
end

-- Asks about the place `shift` bytes after the start of `word` on a line.
local function ask(method, line, word, shift)
  vim.api.nvim_win_set_cursor(0, { line, vim.fn.getline(line):find(word, 1, true) - 1 + (shift or 0) })
  local _, answer = next(vim.lsp.buf_request_sync(0, "textDocument/" .. method, vim.lsp.util.make_position_params(), 60000))
  return answer.result
end

local function run()
  vim.cmd("edit a.mlg")
  vim.bo.filetype = "mlg"
  errors_become("4:Missing")
  expect("type", ask("hover", 4, "Twice").contents.value, "/// Doubles.\ndef Twice (𝛼 : nat) : nat")
  expect("variable", ask("hover", 3, "𝛼 + 𝛼").contents.value, "𝛼 : nat")
  expect("goal", ask("hover", 6, "arith").contents.value, "𝛼 : nat\n⊢ 𝛼 <= Twice 𝛼")
  expect("definition", ask("definition", 4, "Twice").range.start.line, "2")
  expect("library", vim.fn.readfile(vim.uri_to_fname(ask("definition", 4, "Length").uri))[1], "Lists")
  expect("completion", vim.inspect(ask("completion", 4, "Length", 4)), "LengthAppend")
  expect("outline", ask("documentSymbol", 1, "import")[2].name, "Grows")

  -- A half-typed proof has one error, and still has goals.
  vim.api.nvim_buf_set_lines(0, 3, 6, false, { "theorem Grows : all 𝛼 : nat. 𝛼 <= Twice 𝛼", "proof assume 𝛼; use (" })
  errors_become("5:(")
  expect("half-typed goal", ask("hover", 5, "use").contents.value, "⊢ 𝛼 <= Twice 𝛼")
  vim.api.nvim_buf_set_lines(0, 4, 5, false, { "proof assume 𝛼; arith; qed" })
  errors_become("")
  -- An edit to a definition reaches the proofs after it.
  vim.api.nvim_buf_set_lines(0, 2, 3, false, { "def Twice (𝛼 : nat) : nat := 0" })
  errors_become("5:arith")
end

local is_ok, message = pcall(run)
io.stdout:write(is_ok and "passed" or message)
vim.cmd("qall!")
