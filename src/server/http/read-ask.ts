// Reads what a request asks for from its URL and its headers. No later step looks at a request header to choose a response.
import type { IncomingHttpHeaders } from 'node:http';
import type { FastifyRequest } from 'fastify';
import { LRUCache } from 'lru-cache';
import Negotiator from 'negotiator';
import { lookUp } from '../../catalog/values/language-tags.js';
import {
  readAbilities,
  acceptedLanguages,
  parseAccept,
  readAccept,
  type Accepted,
} from '../../devices/accept.js';
import { isBrowser, isSmartphoneScript, type Sender } from '../../devices/browser.js';
import { classify } from '../../devices/classify.js';
import { readImageAccept } from '../../devices/phone/image-format.js';
import { isCrawler, isProgram } from '../../devices/user-agent.js';
import { MEGABYTE } from '../../engine/units.js';
import { COMPRESSIONS } from '../../render/compress.js';
import { Query } from '../../render/query.js';
import { FORMAT_NAMES, FORMATS, OFFERS, type Offer } from '../../config/formats.js';
import { findChoice, DEVICE_CLASSES, type ConfigSource } from '../../config/model.js';
import type { Ask, Client, ClientKind } from '../ask.js';
import { joinVary } from './send.js';

export class AskReader {
  /** Parsed clients by their request headers, since classifying a User-Agent is slower than sending a cached page. */
  private readonly clientsByHeaders = new LRUCache<string, Client>({
    maxSize: 4 * MEGABYTE,
    sizeCalculation: (_, key) => key.length + 200,
  });
  /**
   * Interns clients: thousands of User-Agents parse to a few distinct values, which can then be compared by identity.
   */
  private readonly interned = new LRUCache<string, Client>({
    max: 1000,
    maxSize: MEGABYTE,
    sizeCalculation: (_, key) => key.length,
  });
  private readonly asks = new WeakMap<FastifyRequest, Ask>();
  private readonly profileHeaderKey?: string;

  /** `profileHeader` is the header in which a front proxy passes the device class. */
  constructor(
    private readonly config: ConfigSource,
    private readonly profileHeader?: string,
    private readonly servesCrawlers = true,
  ) {
    this.profileHeaderKey = profileHeader?.toLowerCase();
  }

  /** Parses a request once and remembers the result, so that the error handler can reuse it. */
  read(request: FastifyRequest): Ask {
    const ask = this.asks.get(request) ?? this.readWith(request, new Query(request.url));
    this.asks.set(request, ask);
    return ask;
  }

  /** Parses a request with the given query. The proxy passes one without the origin's parameters. */
  readWith({ headers, host, url, routeOptions, raw: { socket } }: FastifyRequest, query: Query): Ask {
    // Fastify's route parameters are already unescaped, so take the escaped path from the URL.
    const [, whole = '', search = ''] = /^(?:https?:\/\/[^/?]*)?([^?]*)\??(.*)$/is.exec(url) ?? [];
    const depth = (routeOptions.url ?? '').replace(/\/?\*?$/, '').split('/').length;
    const prefix = whole.split('/', depth).join('/');
    const client: Client = { host, isWaiting: () => !socket.destroyed, ...this.readClient(headers) };

    // A client that sends ?profile= wants that device's page, so treat it as a browser and do not send it XML.
    const device = query.validChoice('profile', DEVICE_CLASSES);
    if (device)
      Object.assign(client, { device, reader: 'browser', accepts: withoutXml(client), forced: { device } });
    // With --crawlers off, a link preview still gets an item's page.
    if (!this.servesCrawlers && /crawler|program/.test(client.reader)) {
      if (/(^|&)item=/.test(search)) client.vary = joinVary('User-Agent', client.vary ?? '');
      else client.reader = 'program';
    }
    const [language] = client.languages ? lookUp(query.texts('lang'), this.config.current().languages) : [];
    if (language) {
      client.forced = { device, language };
      client.languages = [language, ...(client.languages ?? [])];
    }
    const format = query.has('raw') ? 'xml' : query.validChoice('as', OFFERS);
    return { prefix, path: whole.slice(prefix.length) || '/', search, query, client, format };
  }

  /** Parses only the headers. Clients that would get the same responses share one object. */
  readClient(headers: IncomingHttpHeaders): Client {
    const profileValue = this.profileHeaderKey && String(headers[this.profileHeaderKey]);
    const { version, languages } = this.config.current();
    const languageKey = languages.length ? `${version} ${headers['accept-language'] ?? ''}` : '';
    const key = `${languageKey}\n${profileValue ?? ''}\n${headers['user-agent'] ?? ''}\n${headers.accept ?? '*/*'}\n${headers['accept-encoding'] ?? ''}\n${String(headers['accept-charset'])}\n${headers['sec-fetch-dest'] ?? ''}`;
    let client = this.clientsByHeaders.get(key);
    if (!client)
      this.clientsByHeaders.set(key, (client = this.intern(this.parse(headers, languages, profileValue))));
    return client;
  }

  private parse(headers: IncomingHttpHeaders, languages: string[], profileValue = ''): Client {
    const accepted = readAccept(headers.accept);
    const compressions = new Negotiator({ headers }).encodings([...COMPRESSIONS]);
    const declared = readSender(profileValue);
    const sender = declared ?? classifySender(headers);
    const isScript = headers['sec-fetch-dest'] === 'empty';
    // A script that accepts WML, such as the preview's, wants the deck and not the XML.
    const isEmbedded =
      (isScript && !accepted.namesWml) || /^(i?frame|object|embed)$/.test(headers['sec-fetch-dest'] ?? '');
    const browser = isBrowser(sender, accepted, isScript);
    const mayBeCrawler = !browser && (accepted.namesHtml || accepted.acceptsAnything);
    let reader: ClientKind = mayBeCrawler && isCrawler(headers['user-agent'] ?? '') ? 'crawler' : 'program';
    if (browser) reader = isEmbedded ? 'embedded' : 'browser';
    const vary = [
      this.profileHeader,
      (!declared || (mayBeCrawler && this.servesCrawlers)) && 'User-Agent',
      'Accept',
      languages.length > 0 && 'Accept-Language',
      (isScript || isEmbedded) && 'Sec-Fetch-Dest',
    ];
    return {
      device: sender.device,
      reader,
      accepts: readFormats(headers.accept ?? '', accepted),
      languages: languages.length
        ? acceptedLanguages(headers['accept-language'] ?? '', languages)
        : undefined,
      abilities: readAbilities(headers),
      images: readImageAccept(headers.accept),
      compression: COMPRESSIONS.find((name) => compressions.includes(name)),
      vary: vary.filter(Boolean).join(', '),
    };
  }

  private intern(client: Client): Client {
    const key = JSON.stringify(Object.values(client));
    const shared = this.interned.get(key) ?? client;
    this.interned.set(key, shared);
    return shared;
  }
}

/**
 * Reads the formats that Accept asks for. Browsers list XML as well as HTML, so XML counts only without HTML or WML.
 */
function readFormats(accept: string, accepted: Accepted): Client['accepts'] {
  const { namesXml, namesHtml, namesWml, acceptsAnything } = accepted;
  const ranges = parseAccept(accept);
  const best = ranges.filter(([, q]) => q > 0).sort(([, a], [, b]) => b - a);
  const formats: Offer[] = best.flatMap(([range]) =>
    FORMAT_NAMES.filter((name) => FORMATS[name].mediaType === range),
  );
  if (namesXml && !namesHtml && !namesWml) formats.push('xml');
  const takesPages = namesHtml || namesWml || acceptsAnything || !accept.trim();
  return formats.length || !takesPages ? { formats: [...new Set(formats)], ranges } : undefined;
}

function withoutXml({ accepts }: Client): Client['accepts'] {
  const formats = accepts?.formats.filter((format) => format !== 'xml');
  return accepts && formats?.length ? { ...accepts, formats } : undefined;
}

export function classifySender(headers: IncomingHttpHeaders): Sender {
  const { device } = classify(headers);
  return { device, isProgram: isProgram(headers['user-agent'] ?? '') || isSmartphoneScript(headers, device) };
}

/** Formats the value of the profile header, such as "PDA" or "PC; program". */
export function writeSender(sender: Sender): string {
  return sender.isProgram ? `${sender.device}; program` : sender.device;
}

function readSender(text: string): Sender | undefined {
  const [name = '', note = ''] = text.split(';');
  const device = findChoice(DEVICE_CLASSES, name);
  return device && { device, isProgram: note.trim().toLowerCase() === 'program' };
}
