import type { ErrorCode } from '../engine/errors.js';

/** The HTTP status and texts for each error code. `summary` is public, so it never holds a path or a cause. */
export const ERRORS: Record<ErrorCode, { status: number; title: string; summary: string }> = {
  'bad-request': { status: 400, title: 'Bad request', summary: 'The address is not valid.' },
  forbidden: { status: 403, title: 'Forbidden', summary: 'This address is not public.' },
  'not-found': { status: 404, title: 'Not found', summary: 'There is no page at this address.' },
  'method-not-allowed': { status: 405, title: 'Method not allowed', summary: 'Use GET or HEAD.' },
  'not-acceptable': {
    status: 406,
    title: 'Not acceptable',
    summary: 'No format that you accept is on offer.',
  },
  'bad-image': { status: 422, title: 'Unreadable image', summary: 'This file cannot be read as an image.' },
  'image-too-large': { status: 422, title: 'Image too large', summary: 'This image has too many pixels.' },
  'bad-argument': {
    status: 500,
    title: 'Server error',
    summary: 'The application asked for this page wrongly.',
  },
  'bad-config': { status: 500, title: 'Bad configuration', summary: 'The configuration cannot be used.' },
  'malformed-document': {
    status: 500,
    title: 'Malformed catalog',
    summary: 'This catalog cannot be read as XML.',
  },
  'unmatched-dtd': {
    status: 500,
    title: 'No stylesheet',
    summary: 'No rule matches the DTD of this catalog.',
  },
  'bad-stylesheet': {
    status: 500,
    title: 'Bad stylesheet',
    summary: 'The stylesheet for this page does not compile.',
  },
  'transform-failed': {
    status: 500,
    title: 'Stylesheet failed',
    summary: 'The stylesheet for this page stopped with an error.',
  },
  'deck-too-large': {
    status: 500,
    title: 'Deck too large',
    summary: 'This page cannot be cut to fit MaxDeckBytes.',
  },
  'limit-exceeded': {
    status: 500,
    title: 'Limit exceeded',
    summary: 'This page exceeds a limit of the server.',
  },
  'time-limit': { status: 500, title: 'Time limit', summary: 'This page took longer than the time limit.' },
  'memory-limit': { status: 500, title: 'Memory limit', summary: 'This page needs too much memory.' },
  'worker-stopped': {
    status: 500,
    title: 'Worker stopped',
    summary: 'The worker that was making this page has stopped.',
  },
  'internal-error': { status: 500, title: 'Server error', summary: 'The server could not make this page.' },
  'origin-failed': { status: 502, title: 'Bad gateway', summary: 'The origin server gave no usable answer.' },
  'origin-timeout': { status: 504, title: 'Gateway time-out', summary: 'The origin server took too long.' },
  'database-failed': { status: 502, title: 'Bad gateway', summary: 'The database cannot be reached.' },
  // 499 is nginx's status for a closed connection. It appears only in the log and the metrics.
  'client-left': { status: 499, title: 'Client left', summary: 'Nobody is waiting for this page.' },
  compiling: { status: 503, title: 'Compiling', summary: 'The stylesheet of this page is being compiled.' },
  busy: { status: 503, title: 'Busy', summary: 'Too many pages are waiting to be made. Try again shortly.' },
};
