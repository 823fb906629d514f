/** Defines `periodEnd(per, at)`: when the UTC period that holds `at` ends. Redis's Lua has no dates. */
export const calendarLua = `
local PERIOD_MS = { second = 1000, minute = 60000, hour = 3600000, day = 86400000 }

local function daysBeforeYear(year)
  local past = year - 1
  local leapDays = math.floor(past / 4) - math.floor(past / 100) + math.floor(past / 400)
  return past * 365 + leapDays - 719162 -- the days from the year 1 to 1970
end

local function periodEnd(per, at)
  if per ~= 'month' then return (math.floor(at / PERIOD_MS[per]) + 1) * PERIOD_MS[per] end
  local today = math.floor(at / PERIOD_MS.day)
  local year = 1970 + math.floor(today / 365)
  while daysBeforeYear(year) > today do year = year - 1 end
  local day = daysBeforeYear(year)
  local february = daysBeforeYear(year + 1) - day - 337
  for _, length in ipairs({ 31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31 }) do
    day = day + length
    if day > today then return day * PERIOD_MS.day end
  end
end
`;
