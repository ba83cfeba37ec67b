-- Drives a real headless Neovim with the shipped configuration, by keys where a user would use keys.
-- Run by tests/editors/run, in a copy of fixtures/vault that has no index yet.

local editor = vim.fn.jobstart({ vim.v.progpath, "--clean", "--embed", "--headless", "-n" }, { rpc = true })

local function evaluate(code, ...)
  return vim.rpcrequest(editor, "nvim_exec_lua", code, { ... })
end

local function press(keys)
  vim.rpcrequest(editor, "nvim_input", keys)
end

local function expect(what, wanted, code)
  local seen
  local found = vim.wait(30000, function()
    seen = tostring(evaluate(code))
    return seen:find(wanted, 1, true) ~= nil
  end, 50)
  if not found then
    local messages = evaluate("return vim.fn.execute('messages')")
    error(("%s: wanted %q in:\n%s\nmessages:%s"):format(what, wanted, seen, messages))
  end
  io.write("ok: Neovim: ", what, "\n")
end

local popup = [[
  local window = vim.b.lsp_floating_preview
  return window and vim.api.nvim_win_is_valid(window)
    and table.concat(vim.fn.getbufline(vim.api.nvim_win_get_buf(window), 1, "$"), "\n")
]]

local active_parameter = [[
  local window = vim.b.lsp_floating_preview
  if not (window and vim.api.nvim_win_is_valid(window)) then return end
  local buffer = vim.api.nvim_win_get_buf(window)
  for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(buffer, -1, 0, -1, { details = true })) do
    if mark[4].hl_group == "LspSignatureActiveParameter" then
      return "<" .. vim.api.nvim_buf_get_text(buffer, mark[2], mark[3], mark[4].end_row, mark[4].end_col, {})[1] .. ">"
    end
  end
]]

local menu = [[
  return table.concat(vim.tbl_map(function(item) return item.word end, vim.fn.complete_info().items), " ")
]]

local hints = [[
  return table.concat(vim.tbl_map(function(hint)
    local at, label = hint.inlay_hint.position, hint.inlay_hint.label
    return (type(label) == "string" and label or label[1].value) .. vim.fn.getline(at.line + 1):sub(at.character + 1)
  end, vim.lsp.inlay_hint.get({ bufnr = 0 })), "\n")
]]

evaluate("vim.opt.runtimepath:append(...); vim.lsp.enable('solidx')", arg[1])
press(":edit src/Vault.sol<CR>")
expect("the server builds the index", "true", "return vim.uv.fs_stat('.solidx.db') ~= nil")
expect("hints", "wanted:amount);", hints)

press("/function \\zsdeposit<CR>K")
expect("hover has the selector", "0xd0e30db0", popup)
expect("hover has the inherited NatSpec", "Credits the caller with the ether sent.", popup)

press("/_pay(order<CR>Oorder.")
expect("completion after a dot", "amount", menu)
press("<C-e><Esc>cc_pay(")
expect("signature help on (", "<address to>", active_parameter)
press("own")
vim.wait(500)
expect("signature help stays while the argument is typed", "<address to>", active_parameter)
press("er,")
expect("signature help on ,", "<uint256 amount>", active_parameter)
press(" balanceOf[")
expect("signature help on [", "<address owner>", active_parameter)
press("owner])")
expect("signature help closes after the call", "false", [[
  return vim.api.nvim_win_is_valid(vim.b.lsp_floating_preview or -1)
]])
press("<Esc>dd")

press("gg/^contract \\zsVault<CR>")
expect("the cursor is on the contract", "contract Vault", "return vim.fn.getline('.')")
expect("the lenses follow the edit", "true", [[
  local line = vim.tbl_get(vim.lsp.codelens.get(0), 1, "command", "arguments", 3, 1, "range", "start", "line")
  return line == vim.fn.search("^contract CappedVault", "n") - 1
]])
expect("a lens lists the references", "CappedVault is Vault", [[
  vim.lsp.codelens.run()
  vim.cmd.cclose()
  return vim.tbl_get(vim.fn.getqflist(), 1, "text")
]])

press("gg/function \\zswithdraw(uint<CR>:lua vim.lsp.buf.rename('take')<CR>")
for file, wanted in pairs({
  ["src/Vault.sol"] = "function take(uint256 amount) external {",
  ["src/IVault.sol"] = "function take(uint256 amount) external;",
  ["script/Keeper.sol"] = "vault.take(1 ether);",
}) do
  expect("rename in " .. file, wanted, ("return table.concat(vim.fn.getbufline(%q, 1, '$'), '\\n')"):format(file))
end
expect("rename leaves the overload", "function withdraw(Order", "return table.concat(vim.fn.getline(1, '$'), '\\n')")

vim.fn.jobstop(editor)
