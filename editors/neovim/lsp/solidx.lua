-- solidx-lsp for Neovim 0.11 or later. Turn it on with `vim.lsp.enable("solidx")`.

---Shows the signature as soon as one of `triggers` has been typed.
---@param buffer integer
---@param triggers string[]
local function show_signatures(buffer, triggers)
  vim.api.nvim_create_autocmd("InsertCharPre", {
    group = vim.api.nvim_create_augroup("solidx.signature." .. buffer, {}),
    buffer = buffer,
    callback = function()
      if vim.list_contains(triggers, vim.v.char) then
        -- The character is not in the buffer yet.
        vim.schedule(function()
          vim.lsp.buf.signature_help({ focusable = false, silent = true })
        end)
      end
    end,
  })
end

---@type vim.lsp.Config
return {
  cmd = { "solidx-lsp", "--stdio" },
  filetypes = { "solidity" },
  root_markers = { "foundry.toml", ".git" },
  -- A dependency has a foundry.toml of its own, but only the server of the project that uses it has its index.
  ---@param client vim.lsp.Client
  ---@param config vim.lsp.ClientConfig
  ---@return boolean
  reuse_client = function(client, config)
    local outer, inner = client.root_dir, config.root_dir
    return client.name == config.name and outer ~= nil and inner ~= nil and vim.fs.relpath(outer, inner) ~= nil
  end,
  -- Settings in `init_options` hold from the first request, before the server starts any work.
  ---@param parameters lsp.InitializeParams
  ---@param config vim.lsp.ClientConfig
  before_init = function(parameters, config)
    parameters.initializationOptions = parameters.initializationOptions or config.settings
  end,
  ---@param client vim.lsp.Client
  ---@param buffer integer
  on_attach = function(client, buffer)
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
    vim.lsp.completion.enable(true, client.id, buffer, { autotrigger = true })
    -- Neovim's default would insert the first item as soon as a dot is typed.
    vim.bo[buffer].completeopt = "menuone,noselect,popup"
    show_signatures(buffer, { "(", ",", "[" })
  end,
}
