import type { DeviceClass } from '../config/model.js';
import type { Accepted } from './accept.js';

/** Who sent a request, as far as its User-Agent or a proxy can tell. */
export interface Sender {
  device: DeviceClass;
  /** It is known to be a bot, a feed reader or an app. */
  program: boolean;
}

/**
 * Whether a document that programs read too should become a page. Handheld browsers rank types
 * carelessly, so they get the benefit of the doubt, unless a script of theirs made the request.
 */
export function isBrowser({ device, program }: Sender, accepted: Accepted, isScript: boolean): boolean {
  if (program || accepted.isJavaDefault) return false;
  return accepted.prefersPages || (device !== 'PC' && !accepted.namesFeed && !isScript);
}
