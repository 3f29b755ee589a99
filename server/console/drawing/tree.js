/** @file The spread tree on the page. Zooming spreads the accounts out and leaves them their size. */
import { isLinked, upstream } from '../answer/accounts.js';
import { byId } from '../shared/dom.js';
import { drawLabels, placeLabels, widestName } from './labels.js';
import { layOut } from './layout.js';
import { drawAccount, drawAllLinks, drawRoute, radiusOf } from './marks.js';

/** With more accounts than this in view, the lesser ones are drawn small and go unnamed. */
const CROWD = 250;
/** Beyond this many in view, the least important show only by their links. */
const MOST_DOTS = 3000;

/** @param {(account: Account) => void} onPick */
export function createTree(onPick) {
  const element = byId('tree', SVGSVGElement), canvas = byId('canvas');
  const svg = d3.select(element);
  const links = svg.append('g'), dots = svg.append('g'), names = svg.append('g');
  const ring = svg.append('circle').attr('class', 'ring');
  const zoom = /** @type {d3.ZoomBehavior<SVGSVGElement, unknown>} */ (d3.zoom());

  /** @type {Layout} */
  let layout = { spots: [], left: 0, top: 0, width: 0, height: 0 };
  /** @type {Account[]} */
  let accounts = [];
  /** @type {Account | undefined} */
  let selected;
  /** The selected account and those that the message passed through to reach it. They are always named first. */
  let route = new Set();
  let frame = 0, width = 0, height = 0;

  /** @param {Spot} spot */
  const isProminent = ({ account }) => route.has(account) || account.truth || account.lead;

  function paint() {
    frame = 0;
    const view = d3.zoomTransform(element);
    /** @param {Spot} spot */
    const place = ({ x, y }) => view.apply([x, y]);
    const visible = layout.spots.filter((spot) => {
      const [x, y] = place(spot);
      return x > -20 && y > -20 && x < width + 20 && y < height + 20;
    });
    const shrink = Math.max(0.4, Math.min(1, Math.sqrt(view.k * 1.3), Math.sqrt(CROWD / visible.length)));
    const ringed = visible.find(({ account }) => account === selected);
    const prominent = visible.filter(isProminent).sort((a, b) => Number(b === ringed) - Number(a === ringed));
    const ordered = [...prominent, ...visible.filter((spot) => !isProminent(spot))];
    links.attr('transform', view.toString()).style('stroke-width', 1.4 * shrink);
    // Panning moves the group alone, which spares the browser laying out each dot again.
    dots.attr('transform', `translate(${view.x},${view.y})`).selectAll('g').data(ordered.slice(0, MOST_DOTS).reverse(), (spot) => /** @type {Spot} */ (spot).account.id)
      .join((enter) => enter.append('g').attr('class', 'account').on('click', ({ account }) => onPick(account))
        .each(({ account }, i, groups) => {
          d3.select(groups[i]).call(drawAccount, account).append('title').text(account.id);
        }))
      .each((spot, i, groups) => {
        const dot = /** @type {Element} */ (groups[i]);
        const transform = `translate(${view.k * spot.x},${view.k * spot.y}) scale(${isProminent(spot) ? 1 : shrink.toFixed(1)})`;
        if (dot.getAttribute('transform') !== transform) dot.setAttribute('transform', transform);
      });
    drawLabels(names, placeLabels(visible.length > CROWD ? prominent : ordered, place, width))
      .on('click', ({ spot }) => onPick(spot.account));
    ring.attr('r', ringed ? radiusOf(ringed.account) + 4 : 0)
      .attr('transform', `translate(${ringed ? place(ringed) : 0})`);
  }

  /**
   * @param {number} x
   * @param {number} y
   * @param {number} scale
   */
  const centredOn = (x, y, scale) => d3.zoomIdentity.translate(width / 2, height / 2).scale(scale).translate(-x, -y);

  function markRoute() {
    route = new Set(upstream(selected));
    drawRoute(links, layout.spots.filter((spot) => route.has(spot.account)));
  }

  /** Lays the tree out for the canvas's present size, and shows all of it. */
  function fit() {
    ({ clientWidth: width, clientHeight: height } = canvas);
    if (!width || !accounts.some(isLinked)) return;
    const margin = Math.min(16 + widestName(accounts), width / 4);
    const room = { width: width - 1.6 * margin, height: height - 56 };
    layout = layOut(accounts, room);
    for (const layer of [links, dots]) layer.selectAll('*').remove();
    drawAllLinks(links, layout.spots);
    markRoute();
    const scale = Math.min(1, room.width / layout.width, room.height / layout.height);
    const middle = layout.left + layout.width / 2 + 0.2 * margin / scale;
    svg.interrupt().call(zoom.scaleExtent([scale / 2, 4]).transform, centredOn(middle, layout.top + layout.height / 2, scale));
    paint();
  }

  /** @type {Record<string, () => void>} */
  const keys = {
    '+': () => zoom.scaleBy(svg, 1.5),
    '=': () => zoom.scaleBy(svg, 1.5),
    '-': () => zoom.scaleBy(svg, 1 / 1.5),
    '0': fit,
  };
  for (const [key, [x, y]] of Object.entries({ Left: [60, 0], Right: [-60, 0], Up: [0, 60], Down: [0, -60] })) {
    keys[`Arrow${key}`] = () => zoom.translateBy(svg, x / d3.zoomTransform(element).k, y / d3.zoomTransform(element).k);
  }
  element.onkeydown = (event) => {
    if (!Object.hasOwn(keys, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  };
  byId('zoom-in').onclick = keys['+'];
  byId('zoom-out').onclick = keys['-'];
  byId('zoom-fit').onclick = fit;
  // Until the tree is clicked, the wheel and one finger scroll the page.
  zoom.filter(() => {
    const { type, button, ctrlKey, touches } = d3.event;
    return type === 'mousedown' ? !button : ctrlKey || touches?.length > 1 || document.activeElement === element;
  });
  svg.call(zoom.on('zoom', () => {
    frame ||= requestAnimationFrame(paint);
  })).style('touch-action', 'pan-y');
  new ResizeObserver(() => {
    if (canvas.clientWidth !== width) fit();
    height = canvas.clientHeight;
  }).observe(canvas);

  return {
    /** @param {Account[]} all */
    show(all) {
      accounts = all;
      selected = undefined;
      layout = { ...layout, spots: [] };
      fit();
    },

    /**
     * Rings an account, and marks the way from the source to it.
     * @param {Account} account
     */
    highlight(account) {
      selected = account;
      markRoute();
      paint();
    },

    /**
     * Brings an account to the middle, close enough to read its neighbours' names.
     * @param {Account} account
     */
    find(account) {
      const spot = layout.spots.find((other) => other.account === account);
      if (!spot) return;
      const view = centredOn(spot.x, spot.y, Math.max(d3.zoomTransform(element).k, 0.9));
      const isCalm = matchMedia('(prefers-reduced-motion: reduce)').matches;
      svg.transition().duration(isCalm ? 0 : 500).call(zoom.transform, view);
      canvas.scrollIntoView({ block: 'nearest' });
    },
  };
}
