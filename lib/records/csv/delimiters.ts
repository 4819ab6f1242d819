/** The delimiters that are tried if none is given. The first is the default. */
export const DELIMITERS = [',', ';', '\t', '|'];

/** Excel takes a first line such as `sep=;` for the file's delimiter. */
const DIRECTIVE = /^("?)sep=([^"\r\n])\1/i;

/** The delimiter that the first line of `text` announces. A spreadsheet that saves the file again pads that line. */
export function announcedDelimiter(text: string): string | undefined {
  const match = DIRECTIVE.exec(text);
  if (!match) return undefined;
  const [padding] = text.slice(match[0].length).split(/[\r\n]/, 1);
  return isAll(padding, match[2]) ? match[2] : undefined;
}

/** Whether `text` has nothing but `sign`. A pattern for this would overflow the stack on a line of millions. */
const isAll = (text: string, sign: string): boolean => !text || (text[0] === sign && text === sign.repeat(text.length));

export const isOnlyDelimiters = (text: string): boolean => DELIMITERS.some(sign => isAll(text, sign));
