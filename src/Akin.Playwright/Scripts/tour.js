// The scroll positions that show all of an element, and a way to go to each. One box scrolls: the element itself if it can, or else
// the nearest around it that is too small for it. Views overlap by half, so a picture up to that size lies whole in one.
element => {
  const page = document.scrollingElement ?? document.documentElement;
  const isPage = box => box === document.documentElement || box === page;
  const pageStyle = getComputedStyle(document.documentElement), bodyStyle = document.body && getComputedStyle(document.body);
  const scrolls = (box, overflow) => isPage(box)
    ? !/hidden|clip/.test((pageStyle[overflow] === "visible" && bodyStyle || pageStyle)[overflow])
    : /auto|scroll/.test(getComputedStyle(box)[overflow]);

  for (let box = element; box; box = box.assignedSlot ?? box.parentElement ?? box.getRootNode().host) {
    const scroller = isPage(box) ? page : box, isOwn = box === element, own = element.getBoundingClientRect();
    const view = isPage(box) ? new DOMRect(0, 0, visualViewport.width, visualViewport.height) : box.getBoundingClientRect();
    const home = { left: scroller.scrollLeft, top: scroller.scrollTop };
    const along = (overflow, now, start, shown, length) => {
      const steps = scrolls(box, overflow) && shown > 0 && length > shown + 1 ? Math.ceil(2 * (length - shown) / shown) : 0;
      return steps === 0 ? [now] : Array.from({ length: steps + 1 }, (_, i) => start + (length - shown) * i / steps);
    };

    const [width, height] = isPage(box) ? [view.width, view.height] : [box.clientWidth, box.clientHeight];
    const leftmost = getComputedStyle(isPage(box) ? document.body ?? box : box).direction === "rtl" ? width - scroller.scrollWidth : 0;
    const lefts = isOwn
      ? along("overflowX", home.left, leftmost, width, scroller.scrollWidth)
      : along("overflowX", home.left, home.left + own.x - view.x - box.clientLeft, width, own.width);
    const tops = isOwn
      ? along("overflowY", home.top, 0, height, scroller.scrollHeight)
      : along("overflowY", home.top, home.top + own.y - view.y - box.clientTop, height, own.height);
    if (lefts.length * tops.length > 1) {
      const stops = [home, ...tops.flatMap(top => lefts.map(left => ({ left, top })))];
      return { count: stops.length, go: i => scroller.scrollTo({ ...stops[i], behavior: "instant" }) };
    }
  }

  return { count: 1, go: () => {} };
}
