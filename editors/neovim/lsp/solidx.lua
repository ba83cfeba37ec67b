-- solidx-lsp for Neovim 0.11 or later. Turn it on with `vim.lsp.enable("solidx")`.

-- Neovim would close the signature at the next character.
local function show_signature()
  local close_events = { "InsertLeave", "BufLeave" }
  vim.lsp.buf.signature_help({ focusable = false, silent = true, anchor_bias = "above", close_events = close_events })
end

---Keeps the signature in view, with its active parameter, for as long as the cursor is among the arguments of a call.
---@param client vim.lsp.Client
---@param buffer integer
local function follow_calls(client, buffer)
  local is_asked = false
  local function refresh()
    local parameters = vim.lsp.util.make_position_params(0, client.offset_encoding)
    client:request("textDocument/signatureHelp", parameters, function(_, help)
      local window = vim.b[buffer].lsp_floating_preview
      if help and vim.api.nvim_get_current_buf() == buffer and vim.fn.mode():match("[isS]") then
        show_signature()
      elseif window and vim.api.nvim_win_is_valid(window) then
        vim.api.nvim_win_close(window, true)
      end
    end, buffer)
  end
  local group = vim.api.nvim_create_augroup("solidx.signature." .. buffer, {})
  vim.api.nvim_create_autocmd({ "TextChangedI", "TextChangedP", "CursorMovedI" }, {
    group = group,
    buffer = buffer,
    callback = function()
      -- One keystroke raises several of these.
      if not is_asked then
        is_asked = true
        vim.schedule(function()
          is_asked = false
          if vim.api.nvim_get_current_buf() == buffer and not client:is_stopped() then
            refresh()
          end
        end)
      end
    end,
  })
end

---@param client vim.lsp.Client
---@param buffer integer
local function show_lenses(client, buffer)
  local enable = vim.tbl_get(vim.lsp.codelens, "enable")
  if enable then
    return enable(true, { bufnr = buffer })
  end
  -- Older versions do not keep them current, and drop a refresh while one is under way, so it waits for a pause.
  local changes = 0
  local function refresh()
    changes = changes + 1
    local last = changes
    vim.defer_fn(function()
      if last == changes and vim.api.nvim_buf_is_loaded(buffer) and not client:is_stopped() then
        vim.lsp.codelens.refresh({ bufnr = buffer })
      end
    end, 200)
  end
  local group = vim.api.nvim_create_augroup("solidx.lenses." .. buffer, {})
  local events = { "BufEnter", "InsertLeave", "TextChanged", "CursorHold" }
  vim.api.nvim_create_autocmd(events, { group = group, buffer = buffer, callback = refresh })
  refresh()
end

---@param command lsp.Command
---@param context table
local function show_locations(command, context)
  local client = assert(vim.lsp.get_client_by_id(context.client_id))
  local locations = assert(command.arguments)[3] --[[@as lsp.Location[] ]]
  local items = vim.lsp.util.locations_to_items(locations, client.offset_encoding)
  vim.fn.setqflist({}, " ", { title = command.title, items = items })
  vim.cmd("botright cwindow")
end

---forge runs the compiler that the project names, and its tests may run programs, so Neovim first asks for trust.
---@param command lsp.Command
---@param context table
local function run_forge(command, context)
  local run = assert(command.arguments)[1] --[[@as { root: string, arguments: string[] }]]
  local root = vim.uri_to_fname(run.root)
  local client = assert(vim.lsp.get_client_by_id(context.client_id))
  local settings = (client.settings.solidx or {}) --[[@as table<string, any>]]
  if not (vim.list_contains(settings.trustedProjects or {}, root) or vim.secure.read(root .. "/foundry.toml")) then
    return vim.notify("solidx: tests run only in a trusted project. :trust its foundry.toml.", vim.log.levels.WARN)
  end
  vim.cmd("silent update | botright new")
  local env = settings.profile and { FOUNDRY_PROFILE = settings.profile }
  local installed = vim.fn.executable("forge") == 1 and "forge" or vim.fs.normalize("~/.foundry/bin/forge")
  vim.fn.jobstart({ settings.forge or installed, unpack(run.arguments) }, { cwd = root, env = env, term = true })
  if vim.list_contains(run.arguments, "--debug") then
    vim.cmd("resize | startinsert")
  end
end

---@type vim.lsp.Config
return {
  cmd = { "solidx-lsp", "--stdio" },
  filetypes = { "solidity" },
  root_markers = { "foundry.toml", ".git" },
  commands = { ["solidx.showLocations"] = show_locations, ["solidx.runForge"] = run_forge },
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
    -- Neovim 0.11 pulls a buffer's diagnostics only when that buffer is edited, so they would not follow its imports.
    if parameters.capabilities.textDocument then
      parameters.capabilities.textDocument.diagnostic = nil
    end
  end,
  ---@param client vim.lsp.Client
  ---@param buffer integer
  on_attach = function(client, buffer)
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
    vim.lsp.completion.enable(true, client.id, buffer, { autotrigger = true })
    -- Neovim's default would insert the first item as soon as a dot is typed.
    vim.bo[buffer].completeopt = "menuone,noselect,popup"
    follow_calls(client, buffer)
    show_lenses(client, buffer)
  end,
}
