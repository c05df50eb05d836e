-- Drives retyck from Neovim 0.7 or later, and prints what it sees. An error ends the script, and `cquit` follows.
local PATIENCE = 120000
local function say(line) io.stdout:write(line, "\n") end
local function await(what, condition) assert(vim.wait(PATIENCE, condition, 10), "waited in vain for " .. what) end

local function open(file)
  vim.cmd("edit " .. file)
  return vim.api.nvim_get_current_buf()
end

vim.o.hidden = true
local main = open("Main.elm")
local clients = vim.lsp.get_clients or vim.lsp.get_active_clients
await("the server", function() return clients()[1] and clients()[1].initialized end)
local client = clients()[1]

local function ask(method, buffer, line, character)
  local position = { line = line, character = character }
  local answers = vim.lsp.buf_request_sync(buffer, method, {
    textDocument = { uri = vim.uri_from_bufnr(buffer) },
    position = position,
    range = { start = position, ["end"] = position },
    context = { diagnostics = {} },
  }, PATIENCE)
  return assert(answers[client.id].result, method)
end

vim.cmd([[%s/+ area/+ Shapes.size/]])
await("an error in the edited file", function() return #vim.diagnostic.get(main) == 1 end)
local shapes = open("Shapes.elm")
vim.cmd([[%s/\<area\>/size/g]])
vim.api.nvim_set_current_buf(main)
vim.cmd([[%s/map area/map Shapes.size/ | %s/, area)/)/]])
await("no errors", function() return #vim.diagnostic.get(main) == 0 end)

-- Nothing is saved, and the error shows in the other file. `:Why` is about the way from the last version without errors.
vim.api.nvim_set_current_buf(shapes)
vim.cmd([[%s/\<size\>/paint/g]])
await("errors in the other file", function() return #vim.diagnostic.get(main) == 2 end)
local first = vim.diagnostic.get(main)[1]
say("Main.elm has: " .. (first.code or first.user_data.lsp.code))

local message
vim.lsp.handlers["window/showMessage"] = function(_, shown) message = shown.message end
vim.api.nvim_set_current_buf(main)
vim.api.nvim_win_set_cursor(0, { first.lnum + 1, first.col })
vim.cmd("Why")
await("the answer to :Why", function() return message end)
say("why: " .. message:match("`[^\n]- was %a+%."))

say("hover: " .. vim.split(ask("textDocument/hover", main, 10, 10).contents.value, "\n")[2])

for _, action in ipairs(ask("textDocument/codeAction", main, first.lnum, first.col)) do
  if action.title:find("^Create") then
    say("action: " .. action.title)
    vim.lsp.util.apply_workspace_edit(action.edit, client.offset_encoding)
  end
end
await("the errors to clear", function() return #vim.diagnostic.get() == 0 end)
say("cleared")
vim.cmd("qall!")
