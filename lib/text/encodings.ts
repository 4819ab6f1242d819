import { type Check, expectString, refuse } from '../base/checks.js';

// Node's own spellings, which the Encoding Standard does not list.
const ALIASES: Record<string, string> = { utf16le: 'utf-16le', utf16be: 'utf-16be', ucs2: 'utf-16le' };

/** Node 20 and 22 do not know these, so corrections.ts has all their characters. Each has no label but its name. */
const UNKNOWN_TO_NODE = ['iso-8859-16', 'x-user-defined'];

/** The standard name of the encoding with this label. Throws for an unknown one. */
export function standardName(label: string): string {
  const lowerCase = label.toLowerCase();
  return UNKNOWN_TO_NODE.includes(lowerCase) ? lowerCase : new TextDecoder(ALIASES[lowerCase] ?? label).encoding;
}

export const expectEncoding: Check = (name, parameter, value) => {
  expectString(name, parameter, value);
  try {
    standardName(value as string);
  } catch {
    refuse(name, parameter, "a known encoding, such as 'utf-8', 'utf-16le' or 'windows-1252'", value, RangeError);
  }
};
