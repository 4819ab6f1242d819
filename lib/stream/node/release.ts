import type { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import { nodeProcess } from '../../base/host.js';
import { isChildOutput } from './child-output.js';

/** A readable stream, with the properties that show whether it is a socket, a request or a terminal. */
type Probed = Readable &
  Partial<Omit<Socket, keyof Readable>> & {
    server?: unknown;
    method?: unknown;
    httpVersion?: unknown;
    isTTY?: boolean;
    _handle?: { fd: number } | null;
  };

function isFifo(socket: Probed): boolean {
  try {
    return nodeProcess()!.getBuiltinModule('node:fs').fstatSync(socket._handle!.fd).isFIFO();
  } catch {
    // The socket has no descriptor that can be examined, as on Windows and in Deno.
    return false;
  }
}

/** Node also uses its `Socket` class for one-way streams: terminals, the output of a child process, and pipes. */
function isTwoWay(socket: Probed): boolean {
  if (socket.connecting || socket.remoteAddress || socket.server || socket.bytesWritten) return true;
  return !socket.isTTY && !isChildOutput(socket) && !isFifo(socket);
}

/** Whether somebody may still want to write to the stream or to answer it, or an answer is still on its way out. */
function canAnswer(stream: Probed): boolean {
  if (typeof stream.method === 'string' && stream.httpVersion) return true;
  const isFlushing = stream.writableEnded && !stream.writableFinished;
  if (!(stream.writable || isFlushing) || '_transform' in stream) return false;
  if ('connecting' in stream) return isTwoWay(stream);
  // A duplex that is being piped into is a stage of a pipeline, which should stop when its reader does.
  return !stream.listenerCount('unpipe');
}

/** Stops reading a Node stream. It is destroyed, unless somebody may still write to it or answer it. */
export function release(stream: Probed): void {
  if (!canAnswer(stream)) {
    stream.destroy();
    return;
  }
  // Unread data is discarded, so that the peer can finish sending, read the answer and close.
  const hasPeer = stream.httpVersion || 'connecting' in stream || 'session' in stream;
  if (hasPeer) stream.resume();
  if (!hasPeer || stream.writableEnded) stream.once('finish', () => stream.destroy());
  // A client's socket that nobody reads any more must not keep a script from ending.
  if ('connecting' in stream && !stream.server) stream.unref?.();
}
