-- Copy this file to ~/.config/nvim/plugin/. It needs Neovim 0.7 or later.
vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, { pattern = "*.imp", command = "set filetype=imp" })

local client
vim.api.nvim_create_autocmd("FileType", {
  pattern = "imp",
  callback = function()
    vim.bo.commentstring = "// %s"
    local server = { name = "imp", cmd = { "imp", "lsp" } }
    if vim.lsp.start then
      vim.lsp.start(server)
    else
      client = client or vim.lsp.start_client(server)
      vim.lsp.buf_attach_client(0, client)
    end
  end,
})
