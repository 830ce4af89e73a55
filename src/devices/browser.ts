import type { DeviceClass } from '../config/model.js';
import { readAccept, type Accepted } from './accept.js';
import type { ClientHeaders } from './classify.js';

/** Who sent a request, as far as its User-Agent or a proxy can tell. */
export interface Sender {
  device: DeviceClass;
  /** The sender is known to be a bot, a feed reader, an app or a page's script. */
  isProgram: boolean;
}

/**
 * Whether to respond with a page for a document that programs read too. Handheld browsers send unreliable Accept
 * headers, so they get a page unless they ask for a feed or a script made the request.
 */
export function isBrowser({ device, isProgram }: Sender, accepted: Accepted, isScript: boolean): boolean {
  if (isProgram || accepted.isJavaDefault) return false;
  return (
    accepted.prefersPages || accepted.isOldBrowsers || (device !== 'PC' && !accepted.namesFeed && !isScript)
  );
}

/** A smartphone's browser always lists HTML when it wants a page. Over plain HTTP, that is the only sign of a script. */
export function isSmartphoneScript(
  { 'user-agent': agent = '', accept, 'sec-fetch-dest': use }: ClientHeaders & { 'sec-fetch-dest'?: string },
  device: DeviceClass,
): boolean {
  if (device !== 'PDA' || accept === undefined || use === 'document') return false;
  if (!/^Mozilla\/5.*\b(AppleWebKit|Gecko)\//.test(agent)) return false;
  const { namesHtml, namesWml } = readAccept(accept);
  return !namesHtml && !namesWml;
}
