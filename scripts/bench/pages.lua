-- Asks for each full page of 10,000 items in turn, skipping as many as the first argument says.
-- When they run out, an "end" beyond the catalog makes each URL new again.
local PAGES = 9950
local asked

function init(args)
  asked = tonumber(args[1])
end

function request()
  asked = asked + 1
  return wrk.format(nil, string.format("%s?start=%d&end=%d", wrk.path, asked % PAGES + 1, 10000 + math.floor(asked / PAGES)))
end
