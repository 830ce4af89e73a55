import { UAParser } from 'ua-parser-js';
import type { DeviceClass } from '../config/model.js';

export interface Classification {
  device: DeviceClass;
  reason: string;
}

interface Agent {
  text: string;
  /** ua-parser-js's device type. It is slow, so it is asked only when a rule needs it. */
  type(): string | undefined;
}

type AgentRule = [device: DeviceClass, reason: string, applies: (agent: Agent) => boolean];

/** Long enough for any real User-Agent. The limit bounds the time that the patterns can take. */
const LONGEST_AGENT = 600;

function matchAny(...patterns: RegExp[]): (agent: Agent) => boolean {
  const any = new RegExp(patterns.map(({ source }) => source).join('|'), 'i');
  return ({ text }) => any.test(text);
}

// Crawlers include the User-Agent of the phone that they imitate. Cubot is a phone maker, and not a bot.
const bot = matchAny(
  /(?<!cu[ _]?)bot\b|crawl|spider|slurp|\+https?:/,
  /(compatible|gecko)[;,][^)]*(https?:|google)|google-|-google/,
);
const linkPreview = matchAny(/facebookexternalhit|^whatsapp\/|preview|mastodon\/|cardyb|embedly|iframely/);
// Java is included because its default Accept header ranks HTML first, like a browser's.
const feedReader = matchAny(/feed|\brss|podcast|^java\//);
const television = matchAny(
  /(smart|hbb|google|apple|web|net|opera |android )-?tv|\b(a?tv|stb)\d*\b.*safari|directfb|ce-html|netcast/,
  /xbox(?!.*windows phone)|playstation|nintendo/,
);
const handheldSystem = matchAny(
  /symbian|symbos|series ?[689]0|\bs60\b|\buiq|\bepoc|blackberry|\brim\b(?! tablet)|\bbb10\b|hiptop|zaurus|\bpda\b/,
  /windows ?(ce|mobile|phone)|wince|iemobile|mspie|pocket ?pc|smartphone|\bppc; \d+x\d/,
  /wpdesktop|zunewp|\bwds\b|\bwp[78]\b|palm(?!a)|blazer|xiino|avantgo|\bwebos\/\d|kaios|\bbada\b|meego|maemo|sailfish/,
);
const smartphoneSystem = matchAny(/android|dalvik|\badr\b|\bios\b|\biph|ipod|cfnetwork|webos|tizen|harmony/);
const htmlBrowser = matchAny(/opera|ucweb|uc ?browser|webkit|gecko|safari|msie|dolfin|ovibrowser|qqbrowser/);
const wapSoftware = matchAny(
  /(?<!s)wap(?!p|iti)|\bwml|up\.?(browser|link)|\bup\/\d|openwave|obigo|teleca|maui|\bmre\b|dorado/,
  /\b(mib|au|mmp)[/.-]|semc-browser|midp|cldc|j2me|\bbrew\b|netfront|polaris/,
);
const phoneMaker = matchAny(
  /^(nokia|sony|ericsson|samsung|sec-|s[gcp]h|mot|sie-|lg|alcatel|sagem|panasonic|philips|sharp\b|sanyo)/,
  /^(nec\b|mitsu|sendo|benq|pantech|kyocera|zte|huawei|audiovox)/,
);
// Phone makers also put their name first in the User-Agent of their smartphone and television apps.
const app = matchAny(/\bbuild\/|\bcom\.\w+\.|linux|okhttp|upnp|dlna/);
const desktopSystem = matchAny(/windows nt|macintosh|\bx11\b/);
const mobile = matchAny(/\bmobi(le)?\b|opera mini|\biph|ipod|\badr\b/);
const tablet = matchAny(/ipad|tablet(?! pc)/);
// Android browsers say "Mobile" on phones and leave it out on anything larger.
const androidBrowser = matchAny(/android.*safari/);

const hasType = (agent: Agent, ...types: string[]): boolean => types.includes(agent.type() ?? '');
const featurePhone = (agent: Agent): boolean => !smartphoneSystem(agent) && !htmlBrowser(agent);

/** The first rule that applies decides. */
const RULES: AgentRule[] = [
  ['PC', 'bot', bot],
  ['PC', 'television or console', television],
  ['PDA', 'handheld operating system', handheldSystem],
  ['PHONE', 'WAP browser', (agent) => featurePhone(agent) && wapSoftware(agent)],
  ['PHONE', 'feature phone maker', (agent) => featurePhone(agent) && phoneMaker(agent) && !app(agent)],
  ['PC', 'television or console', (agent) => hasType(agent, 'smarttv', 'console')],
  ['PC', 'tablet', (agent) => hasType(agent, 'tablet') || tablet(agent)],
  ['PC', 'large Android screen', (agent) => androidBrowser(agent) && !mobile(agent)],
  ['PC', 'desktop browser', (agent) => desktopSystem(agent) && htmlBrowser(agent) && !mobile(agent)],
  ['PDA', 'mobile browser', (agent) => mobile(agent) || hasType(agent, 'mobile', 'wearable')],
  ['PDA', 'feature phone with an HTML browser', (agent) => wapSoftware(agent) && !smartphoneSystem(agent)],
  ['PC', 'browser', htmlBrowser],
];

/** Whether a User-Agent shows a bot, a feed reader or an app's HTTP library. */
export function isProgram(userAgent: string): boolean {
  const agent = createAgent(userAgent);
  return bot(agent) || feedReader(agent) || (smartphoneSystem(agent) && !htmlBrowser(agent));
}

/** Whether a User-Agent is that of a search engine or a link preview. */
export function isCrawler(userAgent: string): boolean {
  const agent = createAgent(userAgent);
  return (bot(agent) || linkPreview(agent)) && !feedReader(agent);
}

/** The device class according to the User-Agent alone, or undefined for an unknown client. */
export function classifyAgent(userAgent: string): Classification | undefined {
  const agent = createAgent(userAgent);
  const found = RULES.find(([, , applies]) => applies(agent));
  return found && { device: found[0], reason: found[1] };
}

function createAgent(userAgent: string): Agent {
  const text = userAgent.trim().slice(0, LONGEST_AGENT);
  let parsed: UAParser.IDevice | undefined;
  return { text, type: () => (parsed ??= new UAParser(text).getDevice()).type };
}
