import { join } from 'node:path';
import type { FastifyInstance } from 'fastify';
import { DEVICE_CLASSES, type DeviceClass } from '../../../site/config/model.js';
import { faultOf } from '../../../engine/errors.js';
import { hrefOf, WEB_ROOT } from '../../../site/files/site-url.js';
import { ASSETS, COMPILED } from '../../../site/package.js';
import { errorPage } from '../../../pages/error-page.js';
import { ERRORS } from '../../../pages/error-texts.js';
import { HTML_TYPE, type Content } from '../../../pages/page.js';
import { Query, withoutParameters } from '../../../pages/query.js';
import type { Client, Source } from '../../pipeline/plan.js';
import type { Site } from '../../pipeline/site.js';
import { asOurs } from '../errors.js';
import { factsHtml, previewHtml, type Facts, type Pane } from './page.js';
import { sendContent, sendFile } from '../send.js';
import { fixedPaths, hasSource } from '../../../site/config/route-match.js';

const FILES = {
  'preview.css': join(ASSETS, 'preview.css'),
  'preview.js': join(COMPILED, 'browser', 'preview.js'),
  'phone.js': join(COMPILED, 'browser', 'phone.js'),
  'card.js': join(COMPILED, 'browser', 'card.js'),
};

export function addPreview(app: FastifyInstance, site: Site): void {
  app.get(
    '/-/preview',
    asOurs(async ({ url }, reply) => {
      const files = site.files();
      const documents = site.upstream ? [] : await site.webRoot.documentPaths();
      const catalogs = [
        ...new Set([...documents.filter((path) => files.isListed(WEB_ROOT + path)), ...routedPages(site)]),
      ];
      const query = new Query(url);
      const asked = query.text('catalog') ?? (query.has('catalog') ? '' : (catalogs[0] ?? ''));
      const path = site.router.match(`/${hrefOf(asked)}`, 'PC') ? asked : await site.webRoot.route(asked);
      const pageQuery = withoutParameters(url, ['catalog', 'profile']).replace(/^[^?]*\??|&$/g, '');
      const paneOf = async (device: DeviceClass): Promise<Pane> => ({
        device,
        url: `../${hrefOf(path)}?${pageQuery && `${pageQuery}&`}profile=${device}`,
        facts: await factsOf(
          site,
          path,
          { device, isForced: device !== 'PHONE' },
          new Query(`?${pageQuery}`),
        ),
      });
      return sendContent(
        reply,
        html(
          previewHtml(
            site.upstream ? undefined : catalogs,
            path,
            await Promise.all(DEVICE_CLASSES.map(paneOf)),
          ),
        ),
      );
    }),
  );

  // Asked whenever a pane follows a link. Only the phone's pane sends no ?profile=.
  app.get<{ Params: { '*': string } }>('/-/preview/facts/*', async ({ url, params }, reply) => {
    const query = new Query(url);
    const forced = query.choice('profile', DEVICE_CLASSES);
    const facts = await factsOf(
      site,
      params['*'],
      { device: forced ?? 'PHONE', isForced: forced !== undefined },
      query,
    );
    return sendContent(reply, html(factsHtml(facts)));
  });

  for (const [name, file] of Object.entries(FILES))
    app.get(`/-/preview/${name}`, (_request, reply) => sendFile(reply, name, file));
}

async function factsOf(site: Site, requested: string, client: Client, query: Query): Promise<Facts> {
  const profile = site.profile(client.device);
  const maxDeckBytes = profile.MaxDeckBytes;
  try {
    const source = await sourceFor(site, requested, client.device);
    const plan = source && (await site.planner.plan(source, client));
    const page = plan && (await site.pages.at(plan, query));
    const chain = plan?.choice.stylesheets ?? [];
    const earlier = await Promise.all(
      chain.slice(0, -1).map(async (name) => (await site.stylesheets.read(name)).stylesheet),
    );
    return {
      content: page,
      stylesheets: chain,
      engines: [...earlier, page].flatMap((one) => one?.engine ?? []),
      maxDeckBytes,
    };
  } catch (error) {
    const fault = faultOf(error);
    return {
      content: errorPage(fault, { profile, homeUrl: './' }),
      error: `${ERRORS[fault.code].status} ${fault.code}`,
      maxDeckBytes,
    };
  }
}

function routedPages(site: Site): string[] {
  return fixedPaths(site.config.current().routes.filter(hasSource)).filter(Boolean);
}

async function sourceFor(site: Site, requested: string, device: DeviceClass): Promise<Source | undefined> {
  const href = hrefOf(requested);
  const match = site.router.match(`/${href}`, device);
  if (match && hasSource(match.route)) return site.router.sourceOf(match);
  // A pane follows the redirect, and then asks again.
  if (match?.route.redirect) return undefined;
  // With an origin there is no list of catalogs.
  if (site.upstream) return href ? { path: href, route: match } : undefined;
  return site.sourceAt(await site.webRoot.route(requested), match);
}

function html(text: string): Content {
  return { mediaType: HTML_TYPE, charset: 'UTF-8', body: Buffer.from(text) };
}
