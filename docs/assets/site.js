// A box that scrolls sideways must say so, and be reachable by keyboard.
function markScrollers() {
  const boxes = ".arithmatex, .md-typeset pre, .md-typeset pre > code, .md-typeset__scrollwrap";
  for (const box of document.querySelectorAll(boxes)) {
    const scrolls = box.scrollWidth > box.clientWidth;
    box.classList.toggle("scrolls", scrolls);
    if (scrolls) box.tabIndex = 0;
  }
}
window.addEventListener("resize", markScrollers);
document.addEventListener("toggle", markScrollers, true);
document.fonts.addEventListener("loadingdone", markScrollers);
// Material wraps the tables in their boxes some time after the page has loaded.
new MutationObserver(markScrollers).observe(document.querySelector("article"), {
  childList: true,
  subtree: true,
});

// Material leaves its search dialog unnamed.
document.querySelector(".md-search")?.setAttribute("aria-label", "Search");

window.MathJax = {
  tex: { inlineMath: [["\\(", "\\)"]], displayMath: [["\\[", "\\]"]] },
  chtml: { mtextInheritFont: true, displayAlign: "left" },
  // The menu would fetch renderers that the site does not ship.
  options: { ignoreHtmlClass: ".*|", processHtmlClass: "arithmatex", enableMenu: false },
  startup: {
    pageReady: () => MathJax.startup.defaultPageReady().then(markScrollers),
  },
};
