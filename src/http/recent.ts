import type { FastifyRequest } from 'fastify';
import type { Page } from '../output/page.js';
import type { Client } from './client.js';

export interface Answer {
  page: Page;
  client: Client;
}

/** It adds to the time that an edit takes to show. */
const LIFETIME_MS = 100;
const MOST_ANSWERS = 1000;

/** The pages of the last moment by URL, so that a busy one is sent with no routing, parsing or promise. */
export class RecentAnswers {
  private readonly answers = new Map<string, Answer>();
  private since = 0;

  get(request: FastifyRequest, client: Client): Answer | undefined {
    const now = performance.now();
    if (now - this.since < LIFETIME_MS) return this.answers.get(keyOf(request, client));
    this.answers.clear();
    this.since = now;
    return undefined;
  }

  set(request: FastifyRequest, client: Client, answer: Answer): void {
    if (!answer.page.singleUse && this.answers.size < MOST_ANSWERS)
      this.answers.set(keyOf(request, client), answer);
  }
}

function keyOf({ host, url }: FastifyRequest, { kind }: Client): string {
  return `${kind} ${url} ${host}`;
}
