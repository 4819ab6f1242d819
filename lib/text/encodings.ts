import { type Check, expectString, refuse } from '../base/checks.js';

// Node's own spellings, which the Encoding Standard does not list.
const ALIASES: Record<string, string> = { utf16le: 'utf-16le', utf16be: 'utf-16be', ucs2: 'utf-16le' };

/** The standard name of the encoding with this label. Throws for an unknown one. */
export const standardName = (label: string): string => new TextDecoder(ALIASES[label.toLowerCase()] ?? label).encoding;

export const expectEncoding: Check = (name, parameter, value) => {
  expectString(name, parameter, value);
  try {
    standardName(value as string);
  } catch {
    refuse(name, parameter, "a known encoding, such as 'utf-8', 'utf-16le' or 'windows-1252'", value, RangeError);
  }
};
