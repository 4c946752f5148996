-- Drives the set-up for Neovim on the files that `editor.rs` writes. Neovim converts the positions itself.

local api = vim.api

local function expect(what, found, wanted)
  assert(tostring(found):find(wanted, 1, true), what .. ": wanted " .. wanted .. ", found " .. tostring(found))
end

local function becomes(look, wanted)
  local is_there = vim.wait(120000, function() return look() == wanted end, 10)
  assert(is_there, "wanted " .. tostring(wanted) .. ", found " .. tostring(look()))
end

local function errors()
  local marked = {}
  for _, it in ipairs(vim.diagnostic.get(0)) do
    table.insert(marked, (it.lnum + 1) .. ":" .. vim.fn.getline(it.lnum + 1):sub(it.col + 1, it.end_col))
  end
  table.sort(marked)
  return table.concat(marked, " ")
end

local function goals()
  return table.concat(api.nvim_buf_get_lines(vim.fn.winbufnr(2), 0, -1, false), "\n")
end

local function values()
  local marks = api.nvim_buf_get_extmarks(0, api.nvim_get_namespaces()["mlr-evaluations"], 0, -1, { details = true })
  return table.concat(vim.tbl_map(function(it) return (it[2] + 1) .. ":" .. it[4].virt_text[1][1] end, marks), " ")
end

local function client()
  return select(2, next((vim.lsp.get_clients or vim.lsp.buf_get_clients)(vim.lsp.get_clients and { bufnr = 0 })))
end

-- A script runs outside the main loop, which is what sends `CursorMoved` and `TextChanged`.
local function go(line, word, shift)
  api.nvim_win_set_cursor(0, { line, vim.fn.getline(line):find(word, 1, true) - 1 + (shift or 0) })
  vim.cmd("doautocmd CursorMoved")
end

local function write(line, text)
  vim.fn.setline(line, text)
  vim.cmd("doautocmd TextChanged")
end

local function ask(method, line, word, shift)
  go(line, word, shift)
  local place = vim.lsp.util.make_position_params(0, "utf-16")
  return select(2, next(vim.lsp.buf_request_sync(0, "textDocument/" .. method, place, 120000))).result
end

local function press(keys)
  api.nvim_feedkeys(keys, "mx", false)
end

local function answers()
  vim.cmd("edit my\\ café/app/main.mlg")
  becomes(errors, "3:Missing")
  assert(client().config.root_dir == vim.fn.getcwd() .. "/my café")
  expect("type", ask("hover", 3, "Twice").contents.value, "/// Doubles.\ndef Twice (n : nat) : nat")
  expect("variable", ask("hover", 4, "𝛼 <=").contents.value, "𝛼 : nat")
  expect("library", vim.fn.readfile(vim.uri_to_fname(ask("definition", 3, "Length").uri))[1], "Lists")
  expect("completion", vim.inspect(ask("completion", 3, "Length", 4)), "LengthAppend")
  expect("outline", vim.inspect(ask("documentSymbol", 1, "import")), "Grows")
  becomes(values, "6:= 42")
end

local function goal_window()
  vim.cmd("MlrGoals")
  go(5, "assume")
  becomes(goals, "⊢ all 𝛼 : nat. 𝛼 <= Twice 𝛼")
  go(5, "arith")
  becomes(goals, "𝛼 : nat\nSame' : 𝛼 = 𝛼\n⊢ 𝛼 <= Twice 𝛼")
  go(1, "import")
  becomes(goals, "The cursor is not in a proof.")

  -- A half-typed proof has one error, and still has goals.
  write(3, "")
  write(5, "proof assume 𝛼; use (")
  becomes(errors, "5:(")
  go(5, "use")
  becomes(goals, "𝛼 : nat\n⊢ 𝛼 <= Twice 𝛼")
  write(5, "proof assume 𝛼; arith; qed")
  write(4, "theorem Grows : all 𝛼 : nat. 𝛼 <= Twice 𝛼 + 1")
  becomes(goals, "𝛼 : nat\n⊢ 𝛼 <= Twice 𝛼 + 1")
  becomes(errors, "")
end

local function across_files()
  local main = api.nvim_get_current_buf()
  go(4, "Twice")
  press("gd")
  becomes(function() return vim.fn.expand("%:t") .. ":" .. vim.fn.line(".") end, "base.mlg:2")
  write(2, "def Twice (n : nat) : nat := 0")
  api.nvim_set_current_buf(main)
  becomes(errors, "5:arith")
  becomes(values, "6:= 0")

  go(4, "Twice")
  vim.ui.input = function(_, confirm) confirm("Double") end
  press("grn")
  becomes(function() return vim.fn.getline(4) end, "theorem Grows : all 𝛼 : nat. 𝛼 <= Double 𝛼 + 1")
  expect("renamed", vim.fn.getbufline("base.mlg", 2)[1], "def Double")
  write(6, "")
  becomes(values, "")
  press("grr")
  becomes(function() return #vim.fn.getqflist() end, 2)
  vim.cmd("cclose | 1wincmd w")
end

local function slow_proof()
  vim.cmd("edit slow.mlg")
  go(6, "arith")
  becomes(goals, "Checking…")
  local rpc, sent = client().rpc, {}
  local notify = rpc.notify
  rpc.notify = function(method, ...)
    table.insert(sent, method)
    return notify(method, ...)
  end
  go(7, "arith")
  becomes(goals, "⊢ all b n : nat. n < b -> n < b + 1")
  expect("cancelled", table.concat(sent), "$/cancelRequest")
  press("\\g")
  assert(vim.fn.winnr("$") == 1, "the goal window is still open")
end

local function words()
  vim.cmd("enew | setfiletype mlg")
  local listed = vim.fn.readfile("words.txt")
  vim.fn.setline(1, { "// it's", "all' x_all", unpack(listed) })
  local function kind(line, column) return vim.fn.synIDattr(vim.fn.synID(line, column, true), "name") end
  becomes(function() return kind(1, 4) end, "Comment")
  assert(kind(2, 1) == "" and kind(2, 8) == "", "a part of a name is highlighted")
  for index, word in ipairs(listed) do
    assert(kind(index + 2, 1) ~= "", word .. " is not highlighted")
  end
  expect("comments", vim.bo.commentstring, "// %s")
end

local function missing_program()
  local told
  vim.notify = function(message) told = message end
  vim.g.mlr_path = "/nowhere/mlr"
  vim.fn.mkdir("other")
  vim.fn.writefile({}, "other/mlr.toml")
  vim.cmd("edit other/a.mlg")
  expect("message", told, "Cannot run `/nowhere/mlr`")
end

local is_ok, message = xpcall(function()
  for _, part in ipairs({ answers, goal_window, across_files, slow_proof, words, missing_program }) do
    part()
  end
  local messages = vim.fn.execute("messages")
  assert(not messages:find("deprecated") and not messages:find("Error"), messages)
end, debug.traceback)
io.stdout:write(is_ok and "passed" or message)
vim.cmd("qall!")
