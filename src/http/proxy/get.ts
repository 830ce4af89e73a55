import type { FastifyReply } from 'fastify';
import { CHOICES, DEVICE_CLASSES, type ColorDepth } from '../../config/model.js';
import { TrifoldError } from '../../errors.js';
import type { Page } from '../../output/page.js';
import type { PageRequest } from '../../render/request.js';
import { WEB_ROOT } from '../../source/site-url.js';
import { peekProlog } from '../../upstream/body.js';
import { mayShare, type Copy, type Download } from '../../upstream/copy.js';
import { directivesOf, isXml, mediaTypeOf } from '../../upstream/headers.js';
import type { OriginRequest, OriginResponse } from '../../upstream/origin.js';
import type { Held } from '../../upstream/store.js';
import type { Upstream } from '../../upstream/upstream.js';
import type { Prolog } from '../../xml/prolog.js';
import { clientFor, formatFor, pageRequest } from '../answer.js';
import type { Client } from '../client.js';
import type { Context } from '../context.js';
import { Query, withOnly, withoutParameters } from '../query.js';
import { asksForWhole, forWhole } from './forward.js';
import { ourParameters } from './parameters.js';
import { relay, sendDerived } from './respond.js';

const DOCUMENT_PATH = /^[^?]*\.(xml|rss|atom)(\?|$)/i;

/**
 * One GET or HEAD. A document is asked for whole and without our parameters, anything else just as
 * the client did. Only the answer tells which it is, so the first request is a guess; a wrong one costs a second.
 */
export class ProxiedGet {
  private readonly query: Query;
  private readonly client: Client;
  private readonly whole: OriginRequest;
  private readonly page: PageRequest;

  constructor(
    private readonly context: Context & { upstream: Upstream },
    private readonly reply: FastifyReply,
    private readonly asked: OriginRequest,
  ) {
    const ours = ourParameters(asked.target, context.originParams);
    this.query = new Query(withOnly(asked.target, ours));
    this.whole = forWhole(asked, withoutParameters(asked.target, ours));
    const forced = this.query.validChoice('profile', DEVICE_CLASSES);
    this.client = clientFor(context.clients, reply.request, forced);
    this.page = pageRequest(this.whole.target.slice(1), reply.request, this.client, forced);
  }

  async answer(): Promise<FastifyReply> {
    const { upstream, seen } = this.context;
    const { asked, whole } = this;
    const depth = this.query.validChoice('depth', CHOICES.ColorDepth);
    if (depth) return this.answerWithImage(depth);

    const known = upstream.store.find(whole)?.download.prolog ?? seen.get(whole.target);
    const looksXml = known === undefined ? DOCUMENT_PATH.test(whole.target) : known !== false;
    if (this.query.has('raw') || this.client.wantsXml) {
      const target = looksXml && this.query.has('raw') ? whole.target : asked.target;
      return this.relay(await upstream.origin.request({ ...asked, target }));
    }

    const same = asksForWhole(asked) && asked.target === whole.target;
    if (known === undefined ? looksXml || same : known && (await this.wants(known))) {
      const found = await upstream.store.get(whole, this.take);
      if ('copy' in found) return this.answerWithPage(found);
      if (same) return this.relay(found);
      found.body.destroy();
      return this.relay(await upstream.origin.request(asked));
    }

    const response = await upstream.origin.request(asked);
    // A feed reader's answer must not displace the copy that browsers use.
    const found =
      same && !known
        ? await upstream.store.admit(whole, response, this.take)
        : await this.wholeIfDocument(response);
    return 'copy' in found ? this.answerWithPage(found) : this.relay(found);
  }

  /** The client's own request was sent, and may have brought a document, or a part of one. */
  private async wholeIfDocument(response: OriginResponse): Promise<Held | OriginResponse> {
    if (![200, 206].includes(response.status) || !isXml(response.headers)) return response;
    let first = response;
    if (response.status === 200 && this.asked.method === 'GET') {
      const [prolog, unread] = await this.peek(response);
      if (!prolog || !(await this.wants(prolog))) return unread;
      first = unread;
    }
    const found = await this.context.upstream.store.get(this.whole, this.take);
    ('copy' in found ? first : found).body.destroy();
    return 'copy' in found ? found : first;
  }

  private readonly take = async (response: OriginResponse): Promise<Download | OriginResponse> => {
    const { site, upstream, seen } = this.context;
    const [prolog, unread] = await this.peek(response);
    seen.set(this.whole.target, prolog ?? false);
    if (!prolog || !(await this.wants(prolog))) return unread;
    return site.queue
      .admit(async () => {
        const download = await upstream.download(unread, prolog);
        // A body that ends when the connection does can be cut short unnoticed. It must not replace a good one.
        if (mayShare(this.whole.headers, response.headers) || upstream.store.find(this.whole))
          await site.documents.parsed(WEB_ROOT + this.page.path, download).catch(this.blameOrigin);
        return download;
      })
      .finally(() => unread.body.destroy());
  };

  private readonly blameOrigin = (error: unknown): never => {
    const isOrigins = error instanceof TrifoldError && error.fault.code === 'malformed-document';
    throw isOrigins ? this.context.upstream.origin.failure(asOriginFault(error)) : error;
  };

  private async peek(response: OriginResponse): Promise<[Prolog | undefined, OriginResponse]> {
    if (!isXml(response.headers) || !mayChange(response)) return [undefined, response];
    return this.context.upstream.origin.inTime(response.body, () => peekProlog(response));
  }

  private wants(prolog: Prolog): Promise<boolean> {
    return this.context.site.transforms(prolog, this.page);
  }

  private async answerWithPage(held: Held): Promise<FastifyReply> {
    const { site, upstream } = this.context;
    const { download } = held.copy;
    // The copy may have been fetched for a browser, and this may be a feed reader.
    const wanted = download.prolog === undefined || (await this.wants(download.prolog));
    if (wanted) this.query.choice('profile', DEVICE_CLASSES);
    const page = wanted && (await this.pageFrom(held.copy));
    if (page) return sendDerived(this.reply, page, this.client, held, site.mount);
    return this.relay(await upstream.origin.request(this.asked));
  }

  private pageFrom({ download, isPublic }: Copy): Promise<Page | undefined> {
    const { site, upstream } = this.context;
    const view = this.query.view(site.limits.maxQueryLength);
    const isOneOff = !isPublic && !upstream.hasSeen(download);
    return site.page({ ...this.page, download, isOneOff, view }).catch((error: unknown) => {
      const isOfDocument = error instanceof TrifoldError && error.fault.file === WEB_ROOT + this.page.path;
      if (isOfDocument) this.blameOrigin(error);
      throw error;
    });
  }

  private async answerWithImage(depth: ColorDepth): Promise<FastifyReply> {
    const { site, upstream } = this.context;
    const found = await upstream.store.get(this.whole, async (response) =>
      mediaTypeOf(response.headers).startsWith('image/') && mayChange(response)
        ? site.queue.admit(() => upstream.download(response)).finally(() => response.body.destroy())
        : response,
    );
    if (!('copy' in found)) {
      found.body.destroy();
      return this.relay(await upstream.origin.request(this.asked));
    }
    const format = formatFor(depth, this.reply.request.headers.accept);
    const image = await site.image({ ...this.page, download: found.copy.download, depth, format });
    return sendDerived(this.reply, image, this.client, found, site.mount);
  }

  private relay(response: OriginResponse): FastifyReply {
    const { site, upstream, seen } = this.context;
    const mayBePage =
      response.status !== 304 ||
      Boolean(seen.get(this.whole.target) ?? DOCUMENT_PATH.test(this.whole.target));
    return relay(this.reply, response, upstream.origin, site.mount, mayBePage ? this.client : undefined);
  }
}

/** RFC 9111, section 5.2.2.6. A download is meant to be saved as it is. */
function mayChange({ headers }: OriginResponse): boolean {
  return (
    !directivesOf(headers).has('no-transform') && !/^attachment/i.test(String(headers['content-disposition']))
  );
}

function asOriginFault({ fault }: TrifoldError): TrifoldError {
  return new TrifoldError({
    ...fault,
    code: 'origin-failed',
    notice: "The origin's document cannot be read as XML.",
  });
}
