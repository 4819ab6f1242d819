import { mkdtempSync, readdirSync, readlinkSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A folder that lasts for one test. `file(name, content)` gives a path in it, and writes the content if there is any. */
export function scratchFolder(t) {
  const folder = mkdtempSync(join(tmpdir(), 'pullrx-'));
  t.teardown(() => rmSync(folder, { recursive: true, force: true }));
  const file = (name, content?) => {
    if (content !== undefined) writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
  return { folder, file };
}

/** How many files of a folder this process has open. */
export function openIn(folder) {
  function isHere(descriptor) {
    try {
      return readlinkSync(`/proc/self/fd/${descriptor}`).startsWith(folder);
    } catch {
      return false;
    }
  }
  return readdirSync('/proc/self/fd').filter(isHere).length;
}
