const DIRECTIVE = /^("?)sep=([^"\r\n])\1\2*(?:[\r\n]|$)/i;

/** The delimiter that `text` announces, if its first line is one such as `sep=;`, with or without quotes. */
export const announcedDelimiter = (text: string): string | undefined => DIRECTIVE.exec(text)?.[2];
