import { refuse } from './checks.js';

/** The JSON of the value at `position` (from 1) in a source, or an error that says which value has none. */
export function toJson(
  name: string,
  position: number,
  value: unknown,
  stringify: (value: unknown) => string | undefined = JSON.stringify,
): string {
  let text: string | undefined;
  try {
    text = stringify(value);
  } catch (cause) {
    throw new TypeError(`${name}: value ${position} cannot be written as JSON: ${(cause as Error).message}`, { cause });
  }
  return text ?? refuse(name, `value ${position}`, 'something that JSON can hold', value);
}
