import type { Server } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';

/** Node's default length for the kernel's queue of connections that wait to be accepted. */
const BACKLOG = 511;

/**
 * Accepts the connections that wait in the kernel's queue, because closing the server would reset them.
 * Node accepts one in each turn of the event loop, so the queue is empty once a whole turn brings none.
 */
export async function acceptBacklog(server: Server): Promise<void> {
  let accepted = 0;
  const count = (): void => void (accepted += 1);
  server.on('connection', count);
  // The first turn may already be past the point at which it accepts.
  await nextTurn();
  let before;
  do {
    before = accepted;
    await nextTurn();
  } while (accepted > before && accepted <= BACKLOG);
  server.off('connection', count);
}
