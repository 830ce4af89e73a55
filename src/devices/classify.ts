import { readAccept } from './accept.js';
import { classifyAgent, type Classification } from './user-agent.js';

export interface ClientHeaders {
  'user-agent'?: string;
  accept?: string;
}

/** Picks the device class from the User-Agent, and corrects it if the Accept header contradicts it. */
export function classify(headers: ClientHeaders): Classification {
  const known = classifyAgent(headers['user-agent'] ?? '');
  const { namesWml, namesHtml, acceptsAnything } = readAccept(headers.accept);
  if (known?.device === 'PHONE') {
    return namesHtml && !namesWml
      ? { device: 'PDA', reason: `${known.reason}, but Accept names HTML and no WML` }
      : known;
  }
  if (namesWml && !known) return { device: 'PHONE', reason: 'unknown client whose Accept names WML' };
  if (namesWml && !namesHtml && !acceptsAnything)
    return { device: 'PHONE', reason: 'Accept allows WML and no HTML' };
  return known ?? { device: 'PC', reason: headers['user-agent'] ? 'unknown client' : 'no User-Agent' };
}
