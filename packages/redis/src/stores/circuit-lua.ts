/** The state machine of `circuit.ts` in `@llayer/circuit-breaker`, which explains it. A test holds the two together. */
export const circuitLua = `
local KEEP_MS, MIN_STREAK_DENSITY = 600000, 0.9
local rules = input.rules

local function closedCircuit(ticket)
  return {
    nextTicket = ticket, firstTicket = ticket, openings = 0, openUntil = 0, probeId = '', probeUntil = 0,
    hintUntil = 0, keepUntil = 0, streakFailures = 0, streakNeutrals = 0, streakLow = 0, streakHigh = 0,
    newStartedAt = now, newFirstTicket = ticket, newFailures = 0, newNeutrals = 0,
    oldFirstTicket = ticket, oldFailures = 0, oldNeutrals = 0,
  }
end

local function slide(c)
  local halves = math.floor((now - c.newStartedAt) / (rules.windowMs / 2))
  if halves < 1 then return end
  if halves == 1 then
    c.oldFirstTicket, c.oldFailures, c.oldNeutrals = c.newFirstTicket, c.newFailures, c.newNeutrals
  else
    c.oldFirstTicket, c.oldFailures, c.oldNeutrals = c.nextTicket, 0, 0
  end
  c.newStartedAt = c.newStartedAt + halves * rules.windowMs / 2
  c.newFirstTicket, c.newFailures, c.newNeutrals = c.nextTicket, 0, 0
end

local function countInWindow(c, ticket, what)
  local half = (ticket >= c.newFirstTicket and 'new') or (ticket >= c.oldFirstTicket and 'old')
  if half then c[half .. what] = c[half .. what] + 1 end
end

local function countFailure(c, ticket)
  if c.streakFailures == 0 then c.streakLow, c.streakHigh = ticket, ticket end
  c.streakLow, c.streakHigh = math.min(c.streakLow, ticket), math.max(c.streakHigh, ticket)
  c.streakFailures = c.streakFailures + 1
  countInWindow(c, ticket, 'Failures')
end

local function countNeutral(c, ticket)
  if c.streakFailures > 0 and ticket > c.streakLow then
    c.streakNeutrals, c.streakHigh = c.streakNeutrals + 1, math.max(c.streakHigh, ticket)
  end
  countInWindow(c, ticket, 'Neutrals')
end

local function brokenRule(c)
  local span = c.streakHigh - c.streakLow + 1 - c.streakNeutrals
  if rules.failures > 0 and c.streakFailures >= math.max(rules.failures, span * MIN_STREAK_DENSITY) then
    return 'failures'
  end
  local calls = c.nextTicket - c.oldFirstTicket - c.oldNeutrals - c.newNeutrals
  local rate = (c.oldFailures + c.newFailures) / calls
  if rules.failureRate > 0 and calls >= rules.minCalls and rate >= rules.failureRate then return 'failureRate' end
end

local function open(c, reason)
  local grownMs = math.min(rules.cooldownMs * 2 ^ c.openings, rules.maxCooldownMs)
  local cooldownMs = math.floor(math.max(grownMs, c.hintUntil - now) + 0.5)
  local opened = closedCircuit(c.nextTicket)
  opened.openings, opened.openUntil, opened.keepUntil = c.openings + 1, now + cooldownMs, now + cooldownMs + KEEP_MS
  return opened, { 'opened', exact(cooldownMs), reason }
end

-- Both steps give the circuit to save, if it changed, and then the reply.
local function admit(c, id)
  local ticket = c.nextTicket
  if c.openings == 0 then
    slide(c)
  else
    local waitMs = math.max(c.openUntil - now, math.min(c.probeUntil - now, rules.cooldownMs))
    if waitMs > 0 then return nil, { 'refused', exact(math.ceil(waitMs)) } end
    c.probeId, c.probeUntil, c.keepUntil = id, now + rules.probeMs, now + rules.probeMs + KEEP_MS
  end
  c.nextTicket = ticket + 1
  return c, { c.openings == 0 and 'pass' or 'probe', exact(ticket) }
end

local function settle(c, report)
  local ticket, outcome = report.ticket, report.outcome
  if c.openings > 0 and outcome == 'neutral' then
    if c.probeId ~= report.id then return end
    c.probeId, c.probeUntil = '', 0
    return c
  end
  if not ticket or ticket < c.firstTicket or ticket >= c.nextTicket then return end
  if outcome == 'success' then
    if c.openings > 0 then return closedCircuit(c.nextTicket), { 'closed' } end
    if c.streakFailures == 0 then return end
    c.streakFailures, c.streakNeutrals, c.hintUntil = 0, 0, 0
  elseif outcome == 'neutral' then
    countNeutral(c, ticket)
  else
    slide(c)
    countFailure(c, ticket)
    c.hintUntil = math.max(c.hintUntil, now + report.hintMs)
    c.keepUntil = now + math.max(KEEP_MS, rules.windowMs)
    local reason = c.openings > 0 and 'probe' or brokenRule(c)
    if reason then return open(c, reason) end
  end
  return c
end
`;
