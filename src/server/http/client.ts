import type { IncomingHttpHeaders } from 'node:http';
import type { FastifyRequest } from 'fastify';
import { LRUCache } from 'lru-cache';
import Negotiator from 'negotiator';
import { choiceOf, DEVICE_CLASSES, type ConfigSource } from '../../site/config/model.js';
import { abilitiesOf } from '../../devices/abilities.js';
import { readAccept, acceptedLanguages, rangesOf } from '../../devices/accept.js';
import { isBrowser, isSmartphoneScript, type Sender } from '../../devices/browser.js';
import { classify } from '../../devices/classify.js';
import { isCrawler, isProgram } from '../../devices/user-agent.js';
import { COMPRESSIONS } from '../../pages/compress.js';
import type { Query } from '../../pages/query.js';
import type { Client } from '../pipeline/plan.js';
import { MEGABYTE } from '../../engine/units.js';
import { lookUp } from '../../catalog/language-tags.js';
import { FORMAT_NAMES, FORMATS } from '../../site/config/formats.js';
import { joinVary } from './send.js';

/** Reads clients from headers. That takes longer than sending a cached page, so it remembers them. */
export class Clients {
  private readonly known = new LRUCache<string, Client>({
    maxSize: 4 * MEGABYTE,
    sizeCalculation: (_, key) => key.length + 200,
  });
  /** Thousands of User-Agents come down to a few kinds. */
  private readonly kinds = new LRUCache<string, Client>({
    max: 1000,
    maxSize: MEGABYTE,
    sizeCalculation: (_, kind) => kind.length,
  });
  private readonly field?: string;

  /** `profileHeader` is where a proxy puts the class. */
  constructor(
    private readonly config: ConfigSource,
    private readonly profileHeader?: string,
    private readonly servesCrawlers = true,
  ) {
    this.field = profileHeader?.toLowerCase();
  }

  /** The client of a request. `query` has our parameters in it. Whoever asks for a class by name wants its page. */
  negotiate({ headers, host, url, raw: { socket } }: FastifyRequest, query: Query): Client {
    const device = query.validChoice('profile', DEVICE_CLASSES);
    const client = { host, isWaiting: () => !socket.destroyed, ...this.of(headers) };
    if (device)
      Object.assign(client, { device, isForced: true, isProgram: false, isInPage: false, wantsXml: false });
    if (client.isProgram && /[?&]item=/.test(url))
      Object.assign(client, {
        previewsItem: client.isKnownCrawler,
        vary: joinVary('User-Agent', client.vary ?? ''),
      });
    if (query.has('raw')) Object.assign(client, { wantsXml: true, asksFor: undefined });
    if (client.languages && query.has('lang')) {
      const [forced] = lookUp(query.texts('lang'), this.config.current().languages);
      if (forced) Object.assign(client, { forcedLanguage: forced, languages: [forced, ...client.languages] });
    }
    return client;
  }

  /** What headers alone say. All who get the same answers share one object. */
  of(headers: IncomingHttpHeaders): Client {
    const told = this.field && String(headers[this.field]);
    const { version, languages } = this.config.current();
    const spoken = languages.length ? `${version} ${headers['accept-language'] ?? ''}` : '';
    const key = `${spoken}\n${told ?? ''}\n${headers['user-agent'] ?? ''}\n${headers.accept ?? '*/*'}\n${headers['accept-encoding'] ?? ''}\n${String(headers['accept-charset'])}\n${headers['sec-fetch-dest'] ?? ''}`;
    let client = this.known.get(key);
    if (!client) this.known.set(key, (client = this.read(headers, languages, told)));
    return client;
  }

  private read(headers: IncomingHttpHeaders, languages: string[], told = ''): Client {
    const accepted = readAccept(headers.accept);
    const compressions = new Negotiator({ headers }).encodings([...COMPRESSIONS]);
    const named = readSender(told);
    const sender = named ?? senderOf(headers);
    const isScript = headers['sec-fetch-dest'] === 'empty';
    // A script that asks for a deck, as the preview's does, wants no data.
    const isInPage =
      (isScript && !accepted.namesWml) || /^(i?frame|object|embed)$/.test(headers['sec-fetch-dest'] ?? '');
    const browser = isBrowser(sender, accepted, isScript);
    const takesPages = !browser && (accepted.namesHtml || accepted.acceptsAnything);
    const mayBeCrawler = this.servesCrawlers && takesPages;
    const isKnownCrawler = takesPages && isCrawler(headers['user-agent'] ?? '');
    const client = {
      device: sender.device,
      isProgram: !browser,
      isCrawler: mayBeCrawler && isKnownCrawler,
      isKnownCrawler,
      isInPage,
      wantsXml: accepted.namesXml && !accepted.namesHtml && !accepted.namesWml,
      asksFor: formatsNamedIn(headers.accept ?? ''),
      languages: languages.length
        ? acceptedLanguages(headers['accept-language'] ?? '', languages)
        : undefined,
      abilities: abilitiesOf(headers),
      compression: COMPRESSIONS.find((name) => compressions.includes(name)),
      vary: [
        this.profileHeader,
        (!named || mayBeCrawler) && 'User-Agent',
        'Accept',
        languages.length > 0 && 'Accept-Language',
        (isScript || isInPage) && 'Sec-Fetch-Dest',
      ]
        .filter(Boolean)
        .join(', '),
    };
    const kind = JSON.stringify(Object.values(client));
    const shared = this.kinds.get(kind) ?? client;
    this.kinds.set(kind, shared);
    return shared;
  }
}

function formatsNamedIn(accept: string): Client['asksFor'] {
  const ranges = rangesOf(accept);
  const best = ranges.filter(([, q]) => q > 0).sort(([, a], [, b]) => b - a);
  const formats = best.flatMap(([range]) => FORMAT_NAMES.filter((name) => FORMATS[name].mediaType === range));
  return formats.length ? { formats: [...new Set(formats)], ranges } : undefined;
}

export function senderOf(headers: IncomingHttpHeaders): Sender {
  const { device } = classify(headers);
  return { device, isProgram: isProgram(headers['user-agent'] ?? '') || isSmartphoneScript(headers, device) };
}

/** The value of a profile header, such as "PDA" or "PC; program". */
export function writeSender(sender: Sender): string {
  const { device } = sender;
  return sender.isProgram ? `${device}; program` : device;
}

function readSender(text: string): Sender | undefined {
  const [name = '', note = ''] = text.split(';');
  const device = choiceOf(DEVICE_CLASSES, name);
  return device && { device, isProgram: note.trim().toLowerCase() === 'program' };
}
