// The Piscina entry. Importing the service defines every task that it can send here.
import './operations/service.js';

export { fulfil as default } from './parallel/order.js';
