import { itemRuleIn } from '../../catalog/item-index.js';
import { weightOf } from '../../devices/accept.js';
import { faultOf, publicError } from '../../engine/errors.js';
import { HTML_TYPE, WML_TYPE } from '../../pages/page.js';
import { isPaged } from '../../pages/render/stylesheet.js';
import { formatsOnOffer } from '../../site/config/flags.js';
import { FORMATS, type FormatName } from '../../site/config/formats.js';
import { hasSource } from '../../site/config/route-match.js';
import { profileFor } from '../../site/config/profiles.js';
import { BUILT_IN_VIEW, hrefOf, WEB_ROOT } from '../../site/files/site-url.js';
import { isView, SHOWN_BY_BROWSERS } from './choice.js';
import type { Pages } from './pages.js';
import { varyOf, type Choice, type Client, type Overrides, type Plan, type Source } from './plan.js';
import type { Planner } from './planner.js';
import type { Router } from './router.js';
import type { Services } from './services.js';
import type { Stylesheets } from './stylesheets.js';

const XML_TYPE = 'application/xml';

/** Decides which form of a document a request gets: its page, another format, or the document itself. */
export class Negotiator {
  constructor(
    private readonly services: Services,
    private readonly planner: Planner,
    private readonly pages: Pages,
    private readonly stylesheets: Stylesheets,
    private readonly router: Router,
  ) {}

  /** Nothing, if the document is to be sent as it is. It throws if the client takes no form that there is. */
  async plan(source: Source, client: Client, overrides: Overrides = {}): Promise<Plan | undefined> {
    const stated = overrides.format ?? source.route?.route.rule.format;
    if (stated) {
      const asker = asPc(client, client.languages ? 'Accept-Language' : '');
      const plan = await this.planIn(stated, source, asker, overrides);
      if (plan) return plan;
      throw publicError('not-found', `This address has no ${FORMATS[stated].title} form.`);
    }
    const usual = await this.planner.plan(source, client, overrides);
    if (usual) usual.formats = this.formatsOf(usual);
    return client.asksFor ? this.byAccept(usual, source, client, overrides) : usual;
  }

  /** Whether a client's Accept might choose a format, so that the proxy must read the document to find out. */
  mayChooseFormat({ asksFor }: Client, isHtml = false): boolean {
    return asksFor?.formats.some((format) => this.offered(isHtml).includes(format)) ?? false;
  }

  private async byAccept(
    usual: Plan | undefined,
    source: Source,
    client: Client,
    overrides: Overrides,
  ): Promise<Plan | undefined> {
    const { formats = [], ranges = [] } = client.asksFor ?? {};
    const offered = this.offered(source.isHtml);
    const named = formats.filter((format) => offered.includes(format));
    if (!named.length) return usual;
    const usualType = usual ? await this.typeOf(usual) : source.isHtml ? HTML_TYPE : XML_TYPE;
    const weight = (mediaType: string): number => weightOf(ranges, mediaType);
    const chosen = named.filter((format) =>
      FORMATS[format].isData
        ? weight(FORMATS[format].mediaType) > weight(usualType)
        : weight(FORMATS[format].mediaType) >= weight(HTML_TYPE),
    );
    const asker = asPc(client, varyOf(usual ?? { client }));
    for (const format of chosen) {
      if (FORMATS[format].mediaType === usualType) return usual;
      const plan = await this.planIn(format, source, asker, overrides);
      if (plan) return plan;
    }
    if (!chosen.length || weight(usualType) > 0) return usual;
    const page = await this.planner.plan(source, asker, overrides).catch(() => undefined);
    const types = [usualType, page && (await this.typeOf(page))];
    for (const format of offered)
      if (await this.planIn(format, source, asker, overrides)) types.push(FORMATS[format].mediaType);
    const list = [...new Set(types)].filter(Boolean).join(', ');
    throw publicError('not-acceptable', `This address offers ${list}.`);
  }

  /** Nothing, if the form cannot be made. */
  private async planIn(
    format: FormatName,
    source: Source,
    client: Client,
    given: Overrides,
  ): Promise<Plan | undefined> {
    const overrides = { ...given, format };
    const own = await this.planner.planByFormatRule(source, client, overrides);
    if (own) return own;
    if (!FORMATS[format].isData) {
      const page = await this.planner.plan(source, client, overrides);
      const isPage =
        page && (source.isHtml || /html/.test(await this.typeOf({ ...page, format: undefined })));
      return isPage ? { ...page, choice: { ...page.choice, isDefaultView: false } } : undefined;
    }
    if (source.isHtml) return undefined;
    const page = await this.planner.plan(source, client, overrides, { stylesheets: [BUILT_IN_VIEW] });
    if (!page || SHOWN_BY_BROWSERS.test(page.prolog.rootName)) return undefined;
    const plan = { ...page, choice: await this.choiceForData(page.choice) };
    const isStated = source.route?.route.rule.format === format;
    if (!isStated && !this.showsAllItsData(page)) return undefined;
    const { hasItems, readsPrivateFiles } = await this.pages.querySchema(plan);
    return hasItems && (isStated || isView(page.choice) || !readsPrivateFiles) ? plan : undefined;
  }

  /** The items are the page's if its stylesheet is given them from the document itself. Else the view finds them. */
  private async choiceForData(choice: Choice): Promise<Choice> {
    const [first = '', ...later] = choice.stylesheets;
    const bundle = choice.byInstruction
      ? undefined
      : await this.stylesheets.read(first).catch(() => undefined);
    if (bundle && isPaged(bundle.stylesheet)) return { ...choice, isDefaultView: false };
    // The rule of a chain describes what its first stylesheets make.
    return {
      stylesheets: [BUILT_IN_VIEW],
      rule: {
        stylesheet: '',
        ...itemRuleIn((!later.length && choice.rule) || {}),
        params: choice.rule?.params,
        xinclude: choice.byInstruction ? 'off' : choice.rule?.xinclude,
      },
    };
  }

  /** Data holds nothing that a client could not read already: in the view's pages, or in the document at its own address. */
  private showsAllItsData({ source: { name, parts, download }, choice }: Plan): boolean {
    if (name === undefined || isView(choice)) return true;
    if (parts || download || !name.startsWith(WEB_ROOT)) return false;
    const own = this.router.match(`/${hrefOf(name.slice(WEB_ROOT.length))}`, 'PC');
    return !own || !(hasSource(own.route) || own.route.redirect);
  }

  private offered(isHtml = false): FormatName[] {
    const formats = formatsOnOffer(this.services.config.current(), this.services.mount);
    return isHtml ? formats.filter((format) => !FORMATS[format].isData) : formats;
  }

  private formatsOf(plan: Plan): FormatName[] {
    if (plan.hasNoAddress) return [];
    const offered = this.offered();
    return !offered.length || this.showsAllItsData(plan) ? offered : this.offered(true);
  }

  /** Only its result tells what a site's own stylesheet makes. If that fails, another form may still be made. */
  private async typeOf(plan: Plan): Promise<string> {
    const { client, config, choice, source } = plan;
    const isDeck = profileFor(config.profiles[client.device], client.abilities).OutputFileType === 'WML';
    const likely = isDeck ? WML_TYPE : HTML_TYPE;
    if (isView(choice) || source.isHtml) return likely;
    return this.pages.of(plan).then(
      ({ mediaType }) => mediaType,
      (error: unknown) => {
        if (faultOf(error).code === 'client-left') throw error;
        return likely;
      },
    );
  }
}

/** Every client gets the same form, which is made from what a browser on a PC gets. `vary` is what has chosen it. */
function asPc({ languages, forcedLanguage, compression, host, isWaiting }: Client, vary: string): Client {
  return { device: 'PC', languages, forcedLanguage, compression, host, isWaiting, vary };
}
