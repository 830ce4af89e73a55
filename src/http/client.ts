import type { IncomingHttpHeaders } from 'node:http';
import { LRUCache } from 'lru-cache';
import Negotiator from 'negotiator';
import type { DeviceClass } from '../config/model.js';
import { readAccept } from '../device/accept.js';
import { classify } from '../device/classify.js';
import { MEGABYTE } from '../limits.js';

/** What a request's headers say about who sent it. */
export interface Client {
  device: DeviceClass;
  /** Accept names XML and neither HTML nor WML. */
  wantsXml: boolean;
  compression?: 'br' | 'gzip';
}

/** Smallest first. */
const COMPRESSIONS = ['br', 'gzip'] as const;

// Reading the headers takes longer than sending a cached page, and clients repeat themselves.
const known = new LRUCache<string, Client>({
  maxSize: 4 * MEGABYTE,
  sizeCalculation: (_, key) => key.length + 200,
});

export function clientOf(headers: IncomingHttpHeaders): Client {
  const key = [headers['user-agent'], headers.accept, headers['accept-encoding']].join('\n');
  let client = known.get(key);
  if (!client) known.set(key, (client = readClient(headers)));
  return client;
}

function readClient(headers: IncomingHttpHeaders): Client {
  const { namesXml, namesHtml, namesWml } = readAccept(headers.accept);
  const compressions = new Negotiator({ headers }).encodings([...COMPRESSIONS]);
  return {
    device: classify(headers).device,
    wantsXml: namesXml && !namesHtml && !namesWml,
    compression: COMPRESSIONS.find((name) => compressions.includes(name)),
  };
}
