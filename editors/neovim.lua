-- Put these lines in init.lua.
vim.filetype.add({ extension = { mlg = "mlg" } })
vim.api.nvim_create_autocmd("FileType", {
  pattern = "mlg",
  callback = function(event)
    _G.mlr_client = _G.mlr_client or vim.lsp.start_client({ name = "mlr", cmd = { "mlr", "lsp" } })
    vim.lsp.buf_attach_client(event.buf, _G.mlr_client)
    vim.bo[event.buf].omnifunc = "v:lua.vim.lsp.omnifunc"
    vim.keymap.set("n", "K", vim.lsp.buf.hover, { buffer = event.buf })
    vim.keymap.set("n", "gd", vim.lsp.buf.definition, { buffer = event.buf })
  end,
})
