import type { LRUCache } from 'lru-cache';
import type { Site } from '../site/site.js';
import type { AskReader } from './read-ask.js';
import type { OwnParameters } from '../proxy/parameters.js';
import type { Prolog } from '../../engine/xml/document.js';
import type { RecentAnswers } from './recent.js';
import type { Siblings } from '../cluster/siblings.js';
import type { Upstream } from '../../sources/origin/upstream.js';

/** What every route of one mounted site needs. */
export interface Context {
  site: Site;
  siblings: Siblings;
  asks: AskReader;
  /** Missing with an origin, or if the page cache is off. */
  recent?: RecentAnswers;
  /** The Cache-Control of a page made from local files. */
  cacheControl: string;
  /** Error pages show their causes. Only for whoever is writing the site. */
  explainsErrors?: boolean;
  parameters: OwnParameters;
  /** How the origin's last answer for each target began, or false if it was no document. It only guides a guess. */
  seen: LRUCache<string, Prolog | false>;
}

export type ProxyContext = Context & { upstream: Upstream };
