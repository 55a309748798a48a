// The Piscina entry. These imports define every task that can be sent here.
import './operations/service.js';
import './parallel/watched-executor.js';

export { fulfil as default } from './parallel/order.js';
