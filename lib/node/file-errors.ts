const REASONS: Record<string, string> = {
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

/**
 * Wraps a system error in one that names the file, such as "lines: cannot read logs: it is a folder (EISDIR)".
 * `attempted` is the part before the reason. The new error has the same `code`, and the original as its `cause`.
 */
export function explain(attempted: string, error: unknown): Error {
  const code = codeOf(error);
  const { message, cause } = error as Error;
  // An error with a `cause` has been explained once already, and its message says more than the table does.
  const reason = code && REASONS[code] && !cause ? `${REASONS[code]} (${code})` : message;
  return Object.assign(new Error(`${attempted}: ${reason}`, { cause: error }), { code });
}
