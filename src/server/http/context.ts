import type { LRUCache } from 'lru-cache';
import type { LiveConfig } from '../../config/live.js';
import type { Site } from '../site/site.js';
import type { AskReader } from './read-ask.js';
import type { OwnParameters } from '../proxy/parameters.js';
import type { Prolog } from '../../engine/xml/document.js';
import type { RecentAnswers } from './recent.js';
import type { Siblings } from '../cluster/siblings.js';
import type { Upstream } from '../../sources/origin/upstream.js';

/** The state that the routes of one mounted site share. */
export interface Context {
  site: Site;
  /** The configuration file, without the flags that `site.config` adds to it. */
  config: LiveConfig;
  siblings: Siblings;
  asks: AskReader;
  /** Undefined when proxying to an origin, or if the page cache is off. */
  recent?: RecentAnswers;
  /** The Cache-Control of a page made from local files. */
  cacheControl: string;
  /** Set with --dev: error pages then show the cause and the source lines. */
  explainsErrors?: boolean;
  parameters: OwnParameters;
  /** The prolog of the origin's last response for each URL, or false if it had none. The proxy predicts by it. */
  seen: LRUCache<string, Prolog | false>;
}

export type ProxyContext = Context & { upstream: Upstream };
