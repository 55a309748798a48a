export { validityOf } from './geos.js';
