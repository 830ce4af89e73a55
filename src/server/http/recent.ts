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

/** Kept short, because it delays the moment when an edited file shows. */
const LIFETIME_MS = 100;
const MAX_ENTRIES = 1000;

/** A short-lived cache of responses by URL, so that a busy page is sent with no routing, parsing or promise. */
export class RecentAnswers {
  /** Each URL has a short list with an entry per client and host. Searching it is faster than building a string key. */
  private readonly answers = new Map<string, (RecentAnswer & { client: Client; host: string })[]>();
  private count = 0;
  private clearedAt = 0;

  get({ url, host }: FastifyRequest, client: Client): RecentAnswer | undefined {
    const now = performance.now();
    if (now - this.clearedAt < LIFETIME_MS)
      return this.answers.get(url)?.find((entry) => entry.client === client && entry.host === host);
    this.answers.clear();
    this.count = 0;
    this.clearedAt = now;
    return undefined;
  }

  set({ url, host }: FastifyRequest, client: Client, answer: RecentAnswer): void {
    if (answer.page.singleUse || this.count >= MAX_ENTRIES) return;
    this.count += 1;
    this.answers.set(url, [...(this.answers.get(url) ?? []), { ...answer, client, host }]);
  }
}
