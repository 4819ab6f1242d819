// What pullrx needs of the `redis` package and cannot get through its public members.

// The kinds of client share no interface. Each member is used only after a check that identifies the kind.
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type AnyClient = any;

/**
 * A client does not tell its version, so this looks for a command that came with 6.2. Such a client must have every
 * private member that is used here. An earlier one may lack a member because it lacks the feature.
 */
const isRecent = (client: AnyClient): boolean => 'sUnionCard' in client;

/** Throws if a recent client lacks the member at `path`, since going on without it would fail in silence. */
export function expectPrivateMember(name: string, client: AnyClient, path: string, purpose: string): void {
  if (!isRecent(client)) return;
  let owner = client;
  for (const member of path.split('.')) {
    if (!(member in Object(owner))) {
      const fault = `this version of the redis package has no ${path}, which pullrx needs ${purpose}`;
      throw new TypeError(`${name}: ${fault}. Upgrade pullrx, or use redis 6.4`);
    }
    owner = owner[member];
  }
}

/** What the client puts before each key of its own commands. `sendCommand` leaves that to its caller. */
export function keyPrefixOf(name: string, client: AnyClient): string {
  // Only the client of a single server shows its options. Before version 6.1, it ignored a `keyPrefix` among them.
  if (isRecent(client) && client.options) return String(client.options.keyPrefix ?? '');
  expectPrivateMember(name, client, '_keyPrefix', "to find the client's key prefix");
  return String(client._keyPrefix ?? '');
}
