import type { Input } from '../api/request.js';
import { pointsInput } from './inputs.js';

/** Name, longitude and latitude, to about a tenth of a degree. */
const CITIES = `Anchorage -149.9 61.2;Vancouver -123.1 49.3;Los Angeles -118.2 34.1;Denver -105 39.7;Chicago -87.6 41.9;
New York -74 40.7;Miami -80.2 25.8;Mexico City -99.1 19.4;Yellowknife -114.4 62.5;Nuuk -51.7 64.2;Honolulu -157.9 21.3;
Bogotá -74.1 4.7;Lima -77 -12;Manaus -60 -3.1;Recife -34.9 -8.1;São Paulo -46.6 -23.6;Santiago -70.7 -33.4;
Buenos Aires -58.4 -34.6;Ushuaia -68.3 -54.8;Reykjavík -21.9 64.1;London -0.1 51.5;Madrid -3.7 40.4;Rome 12.5 41.9;
Berlin 13.4 52.5;Stockholm 18.1 59.3;Moscow 37.6 55.8;Istanbul 29 41;Cairo 31.2 30;Casablanca -7.6 33.6;Dakar -17.4 14.7;
Lagos 3.4 6.5;Kinshasa 15.3 -4.3;Addis Ababa 38.7 9;Nairobi 36.8 -1.3;Johannesburg 28 -26.2;Cape Town 18.4 -33.9;
Antananarivo 47.5 -18.9;Dubai 55.3 25.2;Tehran 51.4 35.7;Tashkent 69.3 41.3;Novosibirsk 82.9 55;Yakutsk 129.7 62;
Delhi 77.2 28.6;Mumbai 72.9 19.1;Colombo 79.9 6.9;Dhaka 90.4 23.8;Bangkok 100.5 13.8;Singapore 103.8 1.4;
Jakarta 106.8 -6.2;Manila 121 14.6;Hong Kong 114.2 22.3;Shanghai 121.5 31.2;Beijing 116.4 39.9;Tokyo 139.7 35.7;
Perth 115.9 -32;Darwin 130.8 -12.5;Sydney 151.2 -33.9;Auckland 174.8 -36.8;Suva 178.4 -18.1;Papeete -149.6 -17.5`;

export function cities(): Input {
  const rows = CITIES.split(';').map((entry) => entry.trim().split(' '));
  return pointsInput(
    'Cities',
    rows.map((words) => words.slice(-2).map(Number)),
    rows.map((words) => ({ name: words.slice(0, -2).join(' ') })),
  );
}
