// Lua for the steps that must be atomic. Scripts also reply alike under RESP2 and RESP3.

/** Gives each consumer group's XINFO fields by name. */
const GROUPS = `
local function groups()
  if redis.call('EXISTS', KEYS[1]) == 0 then return {} end
  local all = redis.call('XINFO', 'GROUPS', KEYS[1])
  for _, group in ipairs(all) do
    for i = 1, #group, 2 do group[group[i]] = group[i + 1] end
  end
  return all
end
local function undelivered(group, count)
  return redis.call('XRANGE', KEYS[1], '(' .. group['last-delivered-id'], '+', 'COUNT', count)
end`;

/**
 * ARGV: the backlog limit or 0 for none, then the values. Appends as many as fit, and returns how many. Redis gives no
 * lag after an entry has been deleted from the middle, and then the entries are counted. It can also give too much
 * after unread entries were trimmed, so a group that has read everything has none.
 */
export const APPEND = `${GROUPS}
local limit, room = tonumber(ARGV[1]), #ARGV - 1
if limit > 0 then
  for _, group in ipairs(groups()) do
    local lag = #undelivered(group, 1) == 0 and 0 or group.lag or #undelivered(group, ARGV[1])
    room = math.min(room, limit - group.pending - lag)
  end
end
for i = 1, room do redis.call('XADD', KEYS[1], '*', 'value', ARGV[i + 1]) end
return math.max(room, 0)`;

/** Removes the entries before the oldest that any group has yet to finish, and returns how many. */
export const TRIM = `${GROUPS}
local function sortable(id)
  return (id:gsub('%d+', function(digits) return string.rep('0', 20 - #digits) .. digits end))
end
local all, oldest = groups(), nil
if #all == 0 then return 0 end
for _, group in ipairs(all) do
  local pending = redis.call('XPENDING', KEYS[1], group.name, '-', '+', 1)[1]
  for _, entry in pairs({ pending or false, undelivered(group, 1)[1] or false }) do
    if entry and (not oldest or sortable(entry[1]) < sortable(oldest)) then oldest = entry[1] end
  end
end
if oldest then return redis.call('XTRIM', KEYS[1], 'MINID', oldest) end
return redis.call('XTRIM', KEYS[1], 'MAXLEN', 0)`;

/** Redis does not roll a script back, so the copy is made before the entry is acknowledged. */
const BURY_FUNCTION = `
local function bury(id, reason)
  if #redis.call('XPENDING', KEYS[1], ARGV[1], id, id, 1) == 0 then return end
  local entry = redis.call('XRANGE', KEYS[1], id, id)[1]
  if entry then
    local fields = entry[2]
    for _, part in ipairs({ 'reason', reason, 'group', ARGV[1], 'entry', id }) do fields[#fields + 1] = part end
    redis.call('XADD', KEYS[2], '*', unpack(fields))
  end
  redis.call('XACK', KEYS[1], ARGV[1], id)
end`;

/** KEYS: the stream, its dead letters. ARGV: the group, an entry's id, the reason. */
export const BURY = `${BURY_FUNCTION}
bury(ARGV[2], ARGV[3])`;

/**
 * KEYS: as above. ARGV: the group, the consumer, the idle time, the most deliveries or 0 for no limit. Deals with the
 * oldest idle entry: returns it with its delivery count, or an empty array if it was buried or is gone, or nil if no
 * entry is idle.
 */
export const CLAIM = `${BURY_FUNCTION}
local idle = redis.call('XPENDING', KEYS[1], ARGV[1], 'IDLE', ARGV[3], '-', '+', 1)[1]
if not idle then return false end
local id, deliveries, most = idle[1], idle[4], tonumber(ARGV[4])
if most > 0 and deliveries >= most then
  bury(id, 'delivered ' .. deliveries .. ' times and never acknowledged')
  return {}
end
local entry = redis.call('XCLAIM', KEYS[1], ARGV[1], ARGV[2], 0, id)[1]
return entry and { { id, entry[2], deliveries + 1 } } or {}`;

/** A limit as a script takes it. */
export const limitArgument = (limit: number): string => String(limit < Infinity ? limit : 0);
