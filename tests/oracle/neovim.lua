-- Edits main.pl with Neovim's own client, and writes what it sees to the file `seen`.

dofile('setup')
local seen = {}

local function await(what, condition)
  assert(vim.wait(30000, condition, 20), 'waited in vain for ' .. what)
end

local function go_to(word)
  vim.fn.cursor(5, 1)
  assert(vim.fn.search(word, 'c', 5) > 0)
end

local function text_of_popup()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if vim.api.nvim_win_get_config(window).relative ~= '' then
      local lines = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false)
      return table.concat(lines, '\n'):match('Size:[^\n]*')
    end
  end
end

vim.cmd('edit main.pl')
local main = vim.api.nvim_get_current_buf()
await('a diagnostic', function() return #vim.diagnostic.get(main) > 0 end)
local diagnostic = vim.diagnostic.get(main)[1]
table.insert(seen, ('diagnostic on line %d: %s'):format(diagnostic.lnum + 1, diagnostic.message:match('[^\n]*')))

go_to([[writln(\zsSize]])
vim.lsp.buf.hover()
await('a hover', function() return text_of_popup() ~= nil end)
table.insert(seen, 'hover: ' .. text_of_popup())

go_to('size(')
vim.lsp.buf.definition()
await('a jump', function() return vim.api.nvim_get_current_buf() ~= main end)
table.insert(seen, ('jump: %s:%d'):format(vim.fn.expand('%:t'), vim.fn.line('.')))

vim.api.nvim_set_current_buf(main)
go_to('writln')
vim.ui.select = function(items, _, choose) choose(items[1], 1) end
vim.lsp.buf.code_action()
await('the fix', function() return vim.bo[main].modified and #vim.diagnostic.get(main) == 0 end)
table.insert(seen, 'diagnostics after the fix: ' .. #vim.diagnostic.get(main))
vim.cmd('write')
vim.fn.writefile(seen, 'seen')
