export { DEVICE_CLASSES, type DeviceClass } from './config/model.js';
export { classify, type ClientHeaders } from './devices/classify.js';
export type { Classification } from './devices/user-agent.js';
export { TrifoldError, type ErrorCode, type Fault } from './engine/errors.js';
export { trifold as default, trifold, type TrifoldOptions } from './server/http/plugin.js';
export { DEFAULT_LIMITS, type Limits } from './common/limits.js';
export type { SendXmlOptions } from './server/http/send-xml.js';
