const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of the path is not a folder',
  EACCES: 'permission is denied',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file would be too large',
  Z_BUF_ERROR: 'the gzip data is truncated',
  Z_DATA_ERROR: 'the gzip data is damaged',
};

export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code;

/** A system error in words that name the file. It keeps its `code`, and the original is its `cause`. */
export function explain(attempted: string, error: unknown): Error {
  const code = codeOf(error);
  // One that was put into words already keeps them.
  const cause =
    code && CAUSES[code] && !(error as Error).cause ? `${CAUSES[code]} (${code})` : (error as Error).message;
  return Object.assign(new Error(`${attempted}: ${cause}`, { cause: error }), { code });
}
