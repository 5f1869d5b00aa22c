-- One sitting at letter.xml: a finding, its quick fix, a completed pointer, and the jump to its entry.
-- It keeps to what Neovim 0.7 and later releases have in common.

local ROW = 11

---@param what string
---@param has_happened fun(): boolean
local function await(what, has_happened)
  assert(vim.wait(60000, has_happened, 20), "no " .. what .. "; the line is " .. vim.api.nvim_get_current_line())
  io.stdout:write("ok: ", what, "\n")
end

--- Whether the buffer has just this finding, and it starts at this text of the line.
---@param rule string
---@param text string
---@return boolean
local function has_only(rule, text)
  local found = vim.diagnostic.get(0)
  local column = vim.api.nvim_get_current_line():find(text, 1, true)
  return #found == 1 and found[1].code == rule and found[1].lnum + 1 == ROW and found[1].col + 1 == column
end

--- Puts the cursor right after this text of the line.
---@param text string
---@return integer column
local function move_past(text)
  local _, column = vim.fn.getline(ROW):find(text, 1, true)
  vim.api.nvim_win_set_cursor(0, { ROW, column })
  return column
end

local function session()
  local config = { name = "teiscope", cmd = { vim.env.TEISCOPE, "lsp" }, root_dir = vim.fn.getcwd() }
  local id = (vim.lsp.start or vim.lsp.start_client)(config)
  vim.lsp.buf_attach_client(0, id)
  move_past("<pers")
  await("diagnostic", function() return has_only("tei/unknown-element", "<persname>") end)

  vim.ui.select = function(actions, _, choose) choose(actions[1], 1) end
  vim.lsp.buf.code_action()
  await("quick fix", function()
    return vim.trim(vim.fn.getline(ROW)) == "<p>𐌰𐌱 Grüße an <persName>Anna</persName>.</p>" and #vim.diagnostic.get(0) == 0
  end)

  local column = move_past("<persName")
  vim.api.nvim_buf_set_text(0, ROW - 1, column, ROW - 1, column, { ' ref="blau"' })
  await("diagnostic of unsaved text", function() return #vim.diagnostic.get(0) == 1 end)

  local encoding, item = vim.lsp.get_client_by_id(id).offset_encoding, nil
  move_past("blau")
  await("completion", function()
    local parameters = vim.lsp.util.make_position_params(0, encoding)
    item = vim.lsp.buf_request_sync(0, "textDocument/completion", parameters, 60000)[id].result.items[1]
    return item ~= nil and item.label == "people.xml#p2 Anna Blau"
  end)
  vim.lsp.util.apply_text_edits({ item.textEdit }, vim.api.nvim_get_current_buf(), encoding)
  await("sound pointer", function() return #vim.diagnostic.get(0) == 0 end)

  move_past('ref="people.xml#')
  vim.lsp.buf.definition()
  await("definition", function()
    local rest = vim.api.nvim_get_current_line():sub(vim.fn.col("."))
    return vim.fn.expand("%:t") == "people.xml" and vim.startswith(rest, '<person xml:id="p2">')
  end)
end

local succeeded, failure = pcall(session)
if not succeeded then
  io.stderr:write(failure, "\n")
end
vim.cmd(succeeded and "quitall!" or "cquit")
