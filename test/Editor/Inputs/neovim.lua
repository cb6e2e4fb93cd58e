-- Drives Neovim as a user would. It counts bytes, so it checks the server's UTF-16 by converting it.
local function expect(got, wanted)
  assert(vim.deep_equal(got, wanted), vim.inspect(got) .. " is not " .. vim.inspect(wanted))
end
local function await(condition) assert(vim.wait(120000, condition, 10), "no answer") end
local function line(number) return vim.fn.getline(number) end
local function goTo(number, word) vim.fn.cursor(number, (line(number):find(word, 1, true))) end

local function ask(method, extra)
  local params = vim.tbl_extend("force", vim.lsp.util.make_position_params(), extra or {})
  local _, reply = next(assert(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 120000)))
  return reply.result
end
local function hover() return (ask("hover") or { contents = { value = "" } }).contents.value end
local function errorCount(count) return function() return #vim.diagnostic.get(0) == count end end

local function editing()
  vim.cmd("edit wide.imp")
  await(errorCount(1))
  local found = vim.diagnostic.get(0)[1]
  expect({ found.lnum, found.col, found.end_col, found.code }, { 1, 0, 5, "misspelled-keyword" })
  goTo(2, "whlie")
  local actions = ask("codeAction", { range = vim.lsp.util.make_range_params().range })
  vim.lsp.util.apply_workspace_edit(actions[1].edit, "utf-16")
  await(errorCount(0))

  goTo(2, "i; i")
  assert(hover():find("0 <= i <= 9", 1, true), hover())
  expect(#ask("references"), 5)
  vim.lsp.util.jump_to_location(ask("definition"), "utf-16")
  expect({ vim.fn.line("."), vim.fn.col(".") }, { 1, (line(1):find("i ←", 1, true)) })

  goTo(1, "total")
  vim.lsp.util.apply_workspace_edit(ask("rename", { newName = "σ" }), "utf-16")
  expect(line(1), "/* 𝕫 ≤ 😀 */ σ ← 0; i ← 0;")
  expect(line(2), "while i ≤ 9 do σ ← σ + i; i ← i + 1 od")
  expect(vim.tbl_map(function(symbol) return symbol.name end, ask("documentSymbol")), { "σ", "i" })
  goTo(2, "while")
  expect(ask("completion").items[1].label, "σ")
  -- The comment has 13 units, and the name after it is a variable of one.
  expect(vim.list_slice(ask("semanticTokens/full").data, 1, 10), { 0, 0, 13, 6, 0, 0, 14, 1, 1, 0 })

  vim.lsp.util.apply_text_edits(ask("formatting"), vim.fn.bufnr(), "utf-16")
  assert(vim.tbl_contains(vim.fn.getline(1, "$"), "while i ≤ 9 do"), vim.inspect(vim.fn.getline(1, "$")))
end

local function proving()
  vim.cmd("edit! claim.imp")
  await(errorCount(1))
  local found = vim.diagnostic.get(0)[1]
  expect(found.lnum, 1)
  assert(found.message:find("refuted: the postcondition fails, from a start with .*n = 1"), found.message)
  vim.cmd("4s/+ 2/+ 3/ | write")
  goTo(4, "while")
  await(function() return hover():find("invariant s = 3 * i", 1, true) end)
  assert(hover():find("closed form"), hover())
  expect(vim.diagnostic.get(0), {})
  goTo(2, "ensures")
  expect(hover(), "proved: the postcondition holds")
end

local passed, problem = xpcall(function() editing() proving() end, debug.traceback)
if not passed then io.stderr:write(problem .. "\n") end
vim.cmd(passed and "qall!" or "cquit!")
