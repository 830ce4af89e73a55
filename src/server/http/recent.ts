import type { FastifyRequest } from 'fastify';
import type { Page } from '../../render/page.js';
import type { ResponseHeaders } from '../../sources/files/htaccess/headers.js';
import type { Client } from '../ask.js';
import type { Plan } from '../plan.js';

interface RecentAnswer {
  page: Page;
  plan: Plan;
  headers?: ResponseHeaders;
}

/** This lifetime adds to the time that an edit takes to show. */
const LIFETIME_MS = 100;
const MOST_ANSWERS = 1000;

/** The pages of the last moment by URL, so that a busy one is sent with no routing, parsing or promise. */
export class RecentAnswers {
  /** For each URL, its answers to the few kinds of client. No key has to be put together. */
  private readonly answers = new Map<string, (RecentAnswer & { asker: Client; host: string })[]>();
  private count = 0;
  private since = 0;

  get({ url, host }: FastifyRequest, asker: Client): RecentAnswer | undefined {
    const now = performance.now();
    if (now - this.since < LIFETIME_MS)
      return this.answers.get(url)?.find((known) => known.asker === asker && known.host === host);
    this.answers.clear();
    this.count = 0;
    this.since = now;
    return undefined;
  }

  set({ url, host }: FastifyRequest, asker: Client, answer: RecentAnswer): void {
    if (answer.page.singleUse || this.count >= MOST_ANSWERS) return;
    this.count += 1;
    this.answers.set(url, [...(this.answers.get(url) ?? []), { ...answer, asker, host }]);
  }
}
