import { readFile } from 'node:fs/promises';
import type { FastifyRequest } from 'fastify';
import { profileFor } from '../../site/config/profiles.js';
import { faultOf } from '../../engine/errors.js';
import { rootFrom } from '../../site/files/catalog-list.js';
import { HTML_TYPE, MOBILE_XHTML_TYPE, toPage, WML_TYPE, XHTML_TYPE, type Page } from '../../pages/page.js';
import type { Client } from '../pipeline/plan.js';
import type { Site } from '../pipeline/site.js';

/** The site's own page for a missing address. Nothing, if it has none that the client can read. */
export async function ownNotFoundPage(
  site: Site,
  requested: string,
  client: Client,
  request: FastifyRequest,
): Promise<Page | undefined> {
  if (client.wantsXml) return fileOf(site, '404.xml', 'application/xml');
  const page =
    (await site.webRoot.find('404.xml')) === '404.xml'
      ? await rendered(site, requested, client, request)
      : undefined;
  if (page && canRead(site, client, page.mediaType)) return page;
  return canRead(site, client, HTML_TYPE)
    ? ((await site.pages.polyfilled('404.html', rootFrom(requested))) ?? fileOf(site, '404.html', HTML_TYPE))
    : undefined;
}

async function rendered(
  site: Site,
  requested: string,
  client: Client,
  { log }: FastifyRequest,
): Promise<Page | undefined> {
  const overrides = { hasNoAddress: true, parameters: { Root: rootFrom(requested) } };
  try {
    const plan = await site.planner.plan(
      { path: '404.xml', forms: await site.webRoot.formsOf('404.xml') },
      { ...client, isProgram: false, isForced: false },
      overrides,
    );
    return plan && (await site.pages.of(plan));
  } catch (error) {
    log.error(faultOf(error), 'the page for missing addresses cannot be made');
    return undefined;
  }
}

async function fileOf(site: Site, path: string, mediaType: string): Promise<Page | undefined> {
  return (await site.webRoot.find(path)) === path
    ? toPage({ mediaType, body: await readFile(site.webRoot.locate(path)) })
    : undefined;
}

export function readsDecks(site: Site, { device, abilities }: Client): boolean {
  return profileFor(site.profile(device), abilities).OutputFileType === 'WML';
}

function canRead(site: Site, client: Client, mediaType: string): boolean {
  const { abilities } = client;
  const wantsDecks = readsDecks(site, client);
  if (mediaType === HTML_TYPE) return !wantsDecks && !abilities?.refusesHtml;
  return mediaType === WML_TYPE ? wantsDecks : mediaType === XHTML_TYPE || mediaType === MOBILE_XHTML_TYPE;
}
