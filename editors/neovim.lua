-- mlr for Neovim 0.7 and later. Save this file as ~/.config/nvim/plugin/mlr.lua.

local api = vim.api
local group = api.nvim_create_augroup("mlr", {})
local DEBOUNCE_MS, PATIENCE_MS = 80, 400
local REQUEST_CANCELLED, CONTENT_MODIFIED = -32800, -32801

---The running servers, by the root of their project. Files outside any project share the one at "".
---@type table<string, integer>
local client_ids = {}

---Since 0.11, a client's functions are methods.
---@param client vim.lsp.Client
---@param name string
local function call(client, name, ...)
  if vim.fn.has("nvim-0.11") == 1 then
    return client[name](client, ...)
  end
  return client[name](...)
end

-- The goal window

---@type integer?
local goal_buffer
---Counts the reasons to ask again. A timer or an answer from an earlier turn is stale.
local turn = 0
---@type fun()?
local cancel_request

---@return integer? window in this tab
local function goal_window()
  local window = goal_buffer and vim.fn.bufwinid(goal_buffer) or -1
  return window ~= -1 and window or nil
end

---@param text string
local function show(text)
  if goal_buffer and api.nvim_buf_is_loaded(goal_buffer) then
    vim.bo[goal_buffer].modifiable = true
    api.nvim_buf_set_lines(goal_buffer, 0, -1, false, vim.split(text, "\n"))
    vim.bo[goal_buffer].modifiable = false
  end
end

local function ask_for_goals()
  if vim.bo.filetype ~= "mlg" or not goal_window() then
    return
  end
  local client = vim.lsp.get_client_by_id(client_ids[vim.b.mlr_root] or -1)
  if not (client and client.initialized) then
    return show("The server is not running.")
  end
  local asked, is_answered = turn, false
  local place = vim.lsp.util.make_position_params(0, client.offset_encoding)
  local _, id = call(client, "request", "mlr/goals", place, function(failure, result)
    if asked ~= turn or failure and (failure.code == REQUEST_CANCELLED or failure.code == CONTENT_MODIFIED) then
      return
    end
    is_answered = true
    show(failure and failure.message or result and result.text or "The cursor is not in a proof.")
  end, 0)
  cancel_request = function()
    if id and not is_answered then
      call(client, "cancel_request", id)
    end
  end
  vim.defer_fn(function()
    if asked == turn and not is_answered then
      show("Checking…")
    end
  end, PATIENCE_MS)
end

local function follow_cursor()
  if vim.bo.filetype ~= "mlg" then
    return
  end
  turn = turn + 1
  if cancel_request then
    cancel_request()
    cancel_request = nil
  end
  local scheduled = turn
  vim.defer_fn(function()
    if scheduled == turn then
      ask_for_goals()
    end
  end, DEBOUNCE_MS)
end

local function toggle_goals()
  local open = goal_window()
  if open then
    return api.nvim_win_call(open, function() vim.cmd("quit") end)
  end
  if not (goal_buffer and api.nvim_buf_is_loaded(goal_buffer)) then
    goal_buffer = api.nvim_create_buf(false, true)
    vim.bo[goal_buffer].undolevels = -1
  end
  show("")
  local source = api.nvim_get_current_win()
  vim.cmd("botright vertical sbuffer " .. goal_buffer)
  vim.cmd("vertical resize " .. math.floor(vim.o.columns * 0.4))
  vim.cmd("setlocal wrap breakindent winfixwidth nonumber norelativenumber nospell signcolumn=no statusline=Goals")
  api.nvim_set_current_win(source)
  follow_cursor()
end

api.nvim_create_user_command("MlrGoals", toggle_goals, { desc = "Show or hide the goals at the cursor" })
api.nvim_create_autocmd({ "CursorMoved", "CursorMovedI", "TextChanged", "TextChangedI", "BufEnter", "WinEnter" }, {
  group = group,
  callback = follow_cursor,
})
-- The goals alone should not keep Neovim open.
api.nvim_create_autocmd("QuitPre", {
  group = group,
  callback = function()
    local open = goal_window()
    if open and open ~= api.nvim_get_current_win() and vim.fn.winnr("$") == 2 then
      api.nvim_win_close(open, true)
    end
  end,
})

-- The server

local values = api.nvim_create_namespace("mlr-evaluations")

---@param result { uri: string, version: integer, evaluations: { range: lsp.Range, value: string }[] }
local function show_evaluations(_, result)
  local buffer = vim.uri_to_bufnr(result.uri)
  -- An empty list is not sent again for the next version.
  local is_stale = result.version ~= vim.lsp.util.buf_versions[buffer] and #result.evaluations > 0
  if is_stale or not api.nvim_buf_is_loaded(buffer) then
    return
  end
  api.nvim_buf_clear_namespace(buffer, values, 0, -1)
  for _, it in ipairs(result.evaluations) do
    local text = "= " .. vim.fn.strcharpart(it.value:gsub("\n *", " "), 0, vim.o.columns)
    api.nvim_buf_set_extmark(buffer, values, it.range["end"].line, 0, { virt_text = { { text, "Comment" } } })
  end
end

---@param file string
---@return string root the nearest folder above with an `mlr.toml`, or ""
local function project_root(file)
  local folder = vim.fn.fnamemodify(file, ":h")
  if folder == file then
    return ""
  end
  return vim.fn.filereadable(folder .. "/mlr.toml") == 1 and folder or project_root(folder)
end

---@param root string
---@return integer? client_id
local function start_server(root)
  local program = vim.fn.expand(vim.g.mlr_path or "mlr")
  if vim.fn.executable(program) == 0 then
    vim.notify("Cannot run `" .. program .. "`. Put mlr on your PATH, or set vim.g.mlr_path.", vim.log.levels.WARN)
    return nil
  end
  local capabilities = vim.lsp.protocol.make_client_capabilities()
  capabilities.experimental = { evaluations = true }
  local config = {
    name = "mlr",
    cmd = { program, "lsp" },
    root_dir = root ~= "" and root or nil,
    capabilities = capabilities,
    handlers = {
      ["mlr/evaluations"] = show_evaluations,
      -- A changed import changes the goals too, and this is the only sign of it.
      ["textDocument/publishDiagnostics"] = function(...)
        vim.lsp.handlers["textDocument/publishDiagnostics"](...)
        follow_cursor()
      end,
    },
    -- Inlay hints would show each value a second time.
    on_init = function(client) client.server_capabilities.inlayHintProvider = nil end,
    on_exit = function()
      client_ids[root] = nil
      vim.schedule(follow_cursor)
    end,
  }
  if vim.fn.has("nvim-0.11") == 1 then
    return vim.lsp.start(config, { attach = false, reuse_client = function() return false end })
  end
  return vim.lsp.start_client(config)
end

-- The file type

local SYNTAX = [[
  syntax keyword Keyword import var algebra const def inductive coinductive theorem lemma axiom rule notation eval
  syntax keyword Keyword private and measure proof qed by at all allnc ex exnc or not if then else case of end let in
  syntax keyword Function assume use have obtain witness split left right ind coind induct cases elim rewrite unfold ng simp
  syntax keyword Function ring arith auto contra classical set revert clear try repeat first calc
  syntax keyword Type boole unit pos nat int rat list prop ncprop
  syntax keyword Error admit
  syntax match Type "\<'\k\+"
  syntax match Number "\<\d\+\(\.\d\+\)\="
  syntax match Comment "//.*"
]]

---@param buffer integer
local function set_up(buffer)
  vim.cmd([[setlocal commentstring=//\ %s comments=:///,:// iskeyword+=' expandtab shiftwidth=2 softtabstop=2]])
  vim.bo[buffer].omnifunc = "v:lua.vim.lsp.omnifunc"
  local keys = { K = "hover", gd = "definition", grr = "references", grn = "rename", gO = "document_symbol" }
  for key, action in pairs(keys) do
    vim.keymap.set("n", key, function() vim.lsp.buf[action]() end, { buffer = buffer, desc = action })
  end
  vim.keymap.set("n", "<LocalLeader>g", toggle_goals, { buffer = buffer, desc = "goals" })
  -- Later, since Neovim's own search for a syntax file clears what is there.
  vim.schedule(function()
    if api.nvim_buf_is_loaded(buffer) and vim.bo[buffer].syntax == "mlg" then
      api.nvim_buf_call(buffer, function() vim.cmd(SYNTAX) end)
    end
  end)

  local file = api.nvim_buf_get_name(buffer)
  if file == "" then
    return
  end
  local root = project_root(file)
  vim.b[buffer].mlr_root = root
  client_ids[root] = client_ids[root] or start_server(root)
  if client_ids[root] then
    vim.lsp.buf_attach_client(buffer, client_ids[root])
  end
end

-- 0.7 does not heed `vim.filetype.add`.
api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, { group = group, pattern = "*.mlg", command = "setfiletype mlg" })
api.nvim_create_autocmd("FileType", { group = group, pattern = "mlg", callback = function(it) set_up(it.buf) end })
