-- Takes turns among as many desktop User-Agents as the first argument says.
local requests, turn = {}, 0

function init(args)
  for n = 1, tonumber(args[1]) do
    wrk.headers["User-Agent"] = string.format(
      "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.%04d.0 Safari/537.36", n)
    requests[n] = wrk.format()
  end
end

function request()
  turn = turn % #requests + 1
  return requests[turn]
end
