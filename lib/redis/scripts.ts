// Lua scripts for the steps that must be atomic. A script's reply also has the same shape under RESP2 and RESP3.
// To "bury" an entry is to move it to the dead letters, which are the stream `<key>:dead`.
import type { Claim } from './entry.js';

/** Defines `groups`, which gives each consumer group's XINFO fields by name, and `undelivered`, its unread entries. */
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
 * ARGV: the backlog limit or 0 for none, 1 to check the lag or else 0, then the values. Appends as many as fit, and
 * returns how many.
 *
 * The `lag` that Redis reports for a group is missing after an entry was deleted from the middle. It is too high after
 * unread entries were trimmed, and on Redis 7.0 after a restart or a failover. So the unread entries are counted if it
 * is missing, or if it would hold a value back and is to be checked. It is always taken as 0 if none is unread.
 */
export const APPEND = `${GROUPS}
local function countUndelivered(group, most)
  local count, after = 0, group['last-delivered-id']
  while count < most do
    local page = redis.call('XRANGE', KEYS[1], '(' .. after, '+', 'COUNT', math.min(most - count, 1000))
    if #page == 0 then break end
    count, after = count + #page, page[#page][1]
  end
  return count
end
local limit, checksLag, room = tonumber(ARGV[1]), ARGV[2] == '1', #ARGV - 2
if limit > 0 then
  for _, group in ipairs(groups()) do
    local free, lag = limit - group.pending, #undelivered(group, 1) == 0 and 0 or group.lag
    if not lag or (checksLag and free - lag < room) then lag = countUndelivered(group, free) end
    room = math.min(room, free - lag)
  end
end
for i = 1, room do redis.call('XADD', KEYS[1], '*', 'value', ARGV[i + 2]) end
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

// The scripts below have the stream and its dead letters as KEYS, and the group as their first ARGV.

/** Lets a script run on a server that is out of memory. Workers must keep going there, since they are what frees it. */
const WORKER = '#!lua flags=allow-oom';

/**
 * An entry is given back by setting the time of its delivery to 1970, so that it is idle for any `claimAfter`. An idle
 * time of this many milliseconds, which is over 30 years, can mean nothing else.
 */
export const GIVEN_BACK_IDLE = 1e12;

/**
 * Since 8.4, Redis also keeps a group's pending entries in order of time. On 8.8, setting an entry's time to 1970 walks
 * past all the later ones. So there, an entry of a group with many pending ones is given back by passing it to this
 * consumer, which nobody runs. Readers claim its entries whatever their idle time is.
 *
 * `XNACK` would also take constant time, but it came only with 8.8, and an ACL has to allow it.
 */
const GIVEN_BACK_CONSUMER = 'pullrx:given-back';

/** The most pending entries for the server to walk past, which takes a few microseconds. */
const LONGEST_WALK = 1000;

/** Creates the group if it is missing. Returns the id of its newest pending entry, or 0-0. */
export const CREATE_GROUP = `${WORKER}
local reply = redis.pcall('XGROUP', 'CREATE', KEYS[1], ARGV[1], '0', 'MKSTREAM')
if reply.err and not reply.err:find('^BUSYGROUP') then return reply end
return redis.call('XPENDING', KEYS[1], ARGV[1])[3] or '0-0'`;

/**
 * Defines `bury`. Redis does not roll back a script that fails, so the entry is copied before it is acknowledged. Lua
 * can pass at most 8,000 arguments to a command. For an entry that comes near that, `bury` returns the id and the
 * reason instead, and the client makes the copy.
 */
const BURY_FUNCTION = `
local function bury(id, reason)
  if #redis.call('XPENDING', KEYS[1], ARGV[1], id, id, 1) == 0 then return {} end
  local entry = redis.call('XRANGE', KEYS[1], id, id)[1]
  if entry then
    local fields = entry[2]
    if #fields > 7000 then
      redis.call('XCLAIM', KEYS[1], ARGV[1], redis.call('XPENDING', KEYS[1], ARGV[1], id, id, 1)[1][2], 0, id, 'JUSTID')
      return { id, reason }
    end
    for _, part in ipairs({ 'reason', reason, 'group', ARGV[1], 'entry', id }) do fields[#fields + 1] = part end
    redis.call('XADD', KEYS[2], '*', unpack(fields))
  end
  redis.call('XACK', KEYS[1], ARGV[1], id)
  return {}
end`;

/** Further ARGV: an entry's id, the reason. */
export const BURY = `${WORKER}${BURY_FUNCTION}
return bury(ARGV[2], ARGV[3])`;

/**
 * For scripts whose second ARGV is the consumer, and whose third is `claimAfter`. Defines `claimable`, which gives the
 * XPENDING row of an entry that has been idle for that long or was given back.
 */
const CLAIMABLE = `
local function claimable(id)
  return redis.call('XPENDING', KEYS[1], ARGV[1], 'IDLE', ARGV[3], id, id, 1)[1]
    or redis.call('XPENDING', KEYS[1], ARGV[1], id, id, 1, '${GIVEN_BACK_CONSUMER}')[1]
end`;

/** Further ARGV: the consumer, the idle time, then ids. Returns the XPENDING rows of those that can be claimed. */
export const FIND_AMONG = `${WORKER}${CLAIMABLE}
local rows = {}
for i = 4, #ARGV do rows[#rows + 1] = claimable(ARGV[i]) end
return rows`;

/**
 * Further ARGV: the consumer, the idle time, the start of a range of ids, the size of a page. Returns the last id that
 * the page covers, or + for the last page, and the XPENDING rows of its entries that can be claimed. They are in no
 * order, and an entry may come twice.
 *
 * With the last page, it also removes the consumers that hold no entries and that nobody will use again.
 */
export const FIND_FROM = `${WORKER}
local size, last = tonumber(ARGV[5]), '+'
local function endPageAt(rows)
  if rows[size] then last = rows[size][1] end
  return rows
end
local function givenBack()
  return redis.call('XPENDING', KEYS[1], ARGV[1], ARGV[4], last, size, '${GIVEN_BACK_CONSUMER}')
end
-- The search by idle time looks at every pending entry in its range, so it must not run past the end of the page.
endPageAt(givenBack())
local rows = endPageAt(redis.call('XPENDING', KEYS[1], ARGV[1], 'IDLE', ARGV[3], ARGV[4], last, size))
for _, row in ipairs(givenBack()) do rows[#rows + 1] = row end
if last == '+' then
  for _, consumer in ipairs(redis.call('XINFO', 'CONSUMERS', KEYS[1], ARGV[1])) do
    local name, pending, millis = consumer[2], consumer[4], consumer[6]
    local isRandom = #name == 36 and name:find('^%x+%-%x+%-4%x+%-%x+%-%x+$')
    local isAbandoned = isRandom and name ~= ARGV[2] and millis > tonumber(ARGV[3])
    if pending == 0 and (isAbandoned or name == '${GIVEN_BACK_CONSUMER}') then
      redis.call('XGROUP', 'DELCONSUMER', KEYS[1], ARGV[1], name)
    end
  end
end
return { last, rows }`;

/**
 * Further ARGV: the consumer, the idle time, the most deliveries or 0 for no limit, then pairs of an id and its
 * delivery count. Takes the first of those entries that can still be claimed and still has that count. Returns nil if
 * there is none, and otherwise its id, followed by:
 *
 * - its fields and its new delivery count, if it was claimed.
 * - nothing, if it had used up its deliveries and was buried, or had been deleted.
 * - the reason for burying it, if the client must do that.
 */
export const CLAIM = `${WORKER}${BURY_FUNCTION}${CLAIMABLE}
local most = tonumber(ARGV[4])
for i = 5, #ARGV, 2 do
  local id, deliveries = ARGV[i], tonumber(ARGV[i + 1])
  local row = claimable(id)
  if row and row[4] == deliveries then
    if most > 0 and deliveries >= most then
      return { id, bury(id, 'delivered ' .. deliveries .. ' times and never acknowledged')[2] }
    end
    local entry = redis.call('XCLAIM', KEYS[1], ARGV[1], ARGV[2], 0, id)[1]
    return entry and { id, entry[2], deliveries + 1 } or { id }
  end
end
return false`;

/**
 * For scripts whose second ARGV is the consumer. Defines `held`, which gives the XPENDING row of an entry that the
 * consumer holds and has not given back, and `giveBack`, which also sets the entry's delivery count and adds its id to
 * `given`.
 */
const HOLDING = `
local function held(id)
  local row = redis.pcall('XPENDING', KEYS[1], ARGV[1], id, id, 1, ARGV[2])[1]
  return row and row[3] < ${GIVEN_BACK_IDLE} and row
end
local given, isBackdatingSlow = {}, nil
local function giveBack(id, deliveries)
  given[#given + 1] = id
  if isBackdatingSlow == nil then
    isBackdatingSlow = (redis.REDIS_VERSION_NUM or 0) >= 0x080400
      and redis.call('XPENDING', KEYS[1], ARGV[1])[1] > ${LONGEST_WALK}
  end
  if isBackdatingSlow then
    redis.call('XCLAIM', KEYS[1], ARGV[1], '${GIVEN_BACK_CONSUMER}', 0, id, 'RETRYCOUNT', deliveries, 'JUSTID')
  else
    redis.call('XCLAIM', KEYS[1], ARGV[1], ARGV[2], 0, id, 'TIME', 0, 'RETRYCOUNT', deliveries, 'JUSTID')
  end
end`;

/**
 * Further ARGV: the consumer, then ids. Resets the idle time of those that the consumer still holds, and returns the
 * others. With JUSTID, that does not count as a delivery.
 */
export const RENEW = `${WORKER}${HOLDING}
local lost = {}
for i = 3, #ARGV do
  if not (held(ARGV[i]) and redis.call('XCLAIM', KEYS[1], ARGV[1], ARGV[2], 0, ARGV[i], 'JUSTID')[1]) then
    lost[#lost + 1] = ARGV[i]
  end
end
return lost`;

/**
 * Further ARGV: the consumer, how many deliveries to take off each count, then pairs of an id and its delivery count.
 * An entry with another count has been delivered again since, and is left alone. Returns the ids of those that were
 * given back.
 */
export const GIVE_BACK = `${WORKER}${HOLDING}
for i = 4, #ARGV, 2 do
  local row = held(ARGV[i])
  if row and row[4] == tonumber(ARGV[i + 1]) then giveBack(ARGV[i], row[4] - ARGV[3]) end
end
return given`;

/**
 * Further ARGV: the consumer, then the start and the end of each range of ids. Gives back the entries that the consumer
 * has read in those ranges, as entries that have never been delivered, and returns their ids.
 */
export const GIVE_BACK_UNSEEN = `${WORKER}${HOLDING}
for i = 3, #ARGV, 2 do
  for _, row in ipairs(redis.call('XPENDING', KEYS[1], ARGV[1], ARGV[i], ARGV[i + 1], '${Number.MAX_SAFE_INTEGER}', ARGV[2])) do
    if row[4] == 1 and held(row[1]) then giveBack(row[1], 0) end
  end
end
return given`;

/** Further ARGV: the consumer. Removes it from the group if it holds no entries. */
export const LEAVE = `${WORKER}
if #redis.call('XPENDING', KEYS[1], ARGV[1], '-', '+', 1, ARGV[2]) == 0 then
  redis.call('XGROUP', 'DELCONSUMER', KEYS[1], ARGV[1], ARGV[2])
end`;

/**
 * Further ARGV: how many milliseconds ago the entries were fetched, then their ids. Removes their dead letters. The
 * search starts one minute before the fetch, in case a failover has brought in a server with a different clock.
 */
export const UNBURY = `${WORKER}
local done, from = {}, string.format('%.0f', math.max(redis.call('TIME')[1] * 1000 - ARGV[2] - 60000, 0))
for i = 3, #ARGV do done[ARGV[i]] = true end
repeat
  local letters = redis.pcall('XRANGE', KEYS[2], from, '+', 'COUNT', 100)
  for _, letter in ipairs(letters) do
    local fields = letter[2]
    if done[fields[#fields]] and fields[#fields - 2] == ARGV[1] then redis.call('XDEL', KEYS[2], letter[1]) end
    from = '(' .. letter[1]
  end
until #letters < 100`;

/** Formats a limit for a script, where 0 means no limit. */
export const limitArgument = (limit: number): string => String(limit < Infinity ? limit : 0);

/** Formats entries for a script, as pairs of an id and a delivery count. */
export const claimArguments = (claims: Claim[]): string[] =>
  claims.flatMap(({ id, deliveries }) => [id, String(deliveries)]);

/** The ARGV of `GIVE_BACK` that follow the consumer. */
export function giveBackArguments(claims: Claim[], deliveriesToTakeOff: 0 | 1): string[] {
  return [String(deliveriesToTakeOff), ...claimArguments(claims)];
}

/** The most entries for one run of a script. The server answers nobody else while a script runs. */
const LARGEST_PART = 5000;

export function* inParts<T>(entries: T[]): Generator<T[]> {
  for (let start = 0; start < entries.length; start += LARGEST_PART) yield entries.slice(start, start + LARGEST_PART);
}
