// Serves /-/fields. It shows private values, so it exists only with --dev, which also checks the Host header.
import { join } from 'node:path';
import type { FastifyInstance } from 'fastify';
import { rowAt } from '../../../catalog/index/text-column.js';
import { ASSETS, COMPILED } from '../../../common/package.js';
import { quoteForShell } from '../../../config/flags.js';
import { faultOf, messageOf, publicError } from '../../../engine/errors.js';
import { HTML_TYPE } from '../../../render/page.js';
import { Dependencies } from '../../../sources/files/dependencies.js';
import { shownName } from '../../../sources/files/layout.js';
import { encodePath } from '../../../sources/files/site-url.js';
import { inSlices } from '../../../sources/files/time-slices.js';
import { fileSource } from '../../../sources/source.js';
import { isView } from '../../../stylesheets/choose/choice.js';
import { askAsBrowser } from '../../ask.js';
import { answer } from '../../http/answer.js';
import type { Context } from '../../http/context.js';
import { getWildcardPath, wrapErrors } from '../../http/errors.js';
import { sendContent, sendFile } from '../../http/send.js';
import type { Site } from '../../site/site.js';
import { listCatalogs } from '../catalogs.js';
import { Drafts } from './drafts.js';
import { readEdits } from './edits.js';
import { writeFieldsPage } from './page.js';
import { planView, Reviewer } from './review.js';

const FILES = {
  'fields.css': join(ASSETS, 'fields.css'),
  'fields.js': join(COMPILED, 'browser', 'fields.js'),
};

/** `command` is the command line that started the server, without the flags that the page can change. */
export function addFieldsPage(app: FastifyInstance, context: Context, command?: string): void {
  const { site } = context;
  const { layout } = site;
  const address = `${site.mount.basePath}/-/fields`;
  const drafts = new Drafts(context);
  const place = quoteForShell(join(layout.root, layout.onlyDocument ?? ''));
  const reviewer = new Reviewer(context, drafts, command ?? `trifold serve ${place}`);
  const findDraft = (params: unknown): Site => {
    const draft = drafts.find((params as { id: string }).id);
    if (!draft) throw publicError('not-found', 'This preview has expired. Reload the fields page.');
    return draft;
  };
  app.addHook('onClose', (_app, done) => {
    drafts.close();
    done();
  });

  app.get(
    address,
    wrapErrors(async ({ url }, reply) => {
      const query = new URLSearchParams(/\?.*/s.exec(url)?.[0]);
      const catalogs = await listViewCatalogs(site);
      const catalog = query.get('catalog') ?? catalogs[0];
      const review =
        catalog === undefined
          ? undefined
          : await reviewer.review(catalog, readEdits(query)).catch((error: unknown) => {
              if (faultOf(error).code === 'internal-error') throw error;
              return shownName(layout, messageOf(error));
            });
      const body = Buffer.from(writeFieldsPage(catalogs, catalog, review));
      reply.header('content-security-policy', "frame-ancestors 'none'");
      return sendContent(reply, { mediaType: HTML_TYPE, charset: 'UTF-8', body }, 'no-store');
    }),
  );

  app.get(
    `${address}/draft/:id/*`,
    {
      // A site may forbid frames, and the previews are in frames.
      onSend(_request, reply, payload, done) {
        reply.removeHeader('x-frame-options').header('content-security-policy', "frame-ancestors 'self'");
        done(null, payload);
      },
    },
    wrapErrors((request, reply) => {
      // A request from an iframe would get the XML, but a preview must get the same page as a top-level navigation.
      request.headers['sec-fetch-dest'] = undefined;
      const draft = { ...context, site: findDraft(request.params) };
      return answer(draft, getWildcardPath(request), reply);
    }),
  );

  // An item's key is known only once the catalog is indexed, and the form should not wait for that.
  app.get(
    `${address}/first-item/:id/*`,
    wrapErrors(async (request, reply) => {
      const [draft, path] = [findDraft(request.params), getWildcardPath(request)];
      const plan = await planView(draft, path);
      const { index } = (plan && (await draft.renderer.buildList(plan, new Dependencies())).list) ?? {};
      const query = index?.items.length ? `?item=${encodeURIComponent(rowAt(index.keys, 0))}` : '';
      return reply.redirect(
        `${address}/draft/${(request.params as { id: string }).id}/${encodePath(path)}${query}`,
      );
    }),
  );

  for (const [name, file] of Object.entries(FILES))
    app.get(`${address}/${name}`, (_request, reply) => sendFile(reply, file, name));
}

/** The catalogs that get the built-in view. Files are judged by their prologs, so that none has to be parsed. */
async function listViewCatalogs(site: Site): Promise<string[]> {
  const paths: string[] = [];
  for await (const path of inSlices(site.upstream ? [] : await listCatalogs(site))) {
    const { route } = site.router.match(`/${encodePath(path)}`, 'PC') ?? {};
    const prolog = route ? undefined : await site.webRoot.getProlog(path);
    const { stylesheets = [] } = prolog
      ? await site.chooser.choose(fileSource(path), prolog, askAsBrowser('').client)
      : {};
    const isShown = route
      ? !route.rule.stylesheet && (await planView(site, path).catch(() => undefined))
      : isView({ stylesheets });
    if (isShown) paths.push(path);
  }
  return paths;
}
