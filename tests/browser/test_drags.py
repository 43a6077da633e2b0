"""What is drawn while a handle is held is whole and true, at any speed."""

import pytest

from fuzzydash import Scenario, simulate
from tests.browser.chromium import SCREENS

# Moves the held handle on every frame, as a mouse does, and inspects the page after every redraw.
SWEEP = """
const [control, from, to, ms, done] = arguments, track = document.querySelector(`[data-control="${control}"] .track`);
const box = track.getBoundingClientRect(), state = fuzzydash.session.state, found = new Set();
let [along, last, seen, looks] = [0, performance.now(), state.redraws, 0];
(function move() {
  along = Math.min(1, along + (performance.now() - last) / ms);
  const clientX = box.left + box.width * (from + along * (to - from));
  track.dispatchEvent(new PointerEvent("pointermove", { bubbles: true, clientX }));
  if (state.redraws > seen) faults().forEach((fault) => found.add(fault));
  [looks, seen, last] = [looks + (state.redraws > seen), state.redraws, performance.now()];
  if (along < 1 || looks < 1) requestAnimationFrame(move);
  else done([...found]);
})();
"""
# The curve's right-hand end in the lowest panel, read off against the labels of the sketch's own axes.
READ_OFF = """
const area = [...document.querySelectorAll('#bands .sketch .area')].at(-1), { x, y, height } = area.viewBox.baseVal;
const line = area.querySelector('path[stroke-width="2.2"]'), end = line.getPointAtLength(1e9);
const labels = [...document.querySelectorAll('#bands .sketch text')].filter(text => /^[\\d.]+$/.test(text.textContent))
    .map(text => ({ value: Number(text.textContent), at: text.transform.baseVal[0].matrix }));
const read = ([a, b], side, pixel) => a.value + (pixel - a.at[side]) * (b.value - a.value) / (b.at[side] - a.at[side]);
return [read(labels.filter(({at}) => at.f > y + height + 4), 'e', end.x),
        read(labels.filter(({at}) => at.e < x - 2 && at.f > y - 1 && at.f < y + height + 1), 'f', end.y)];
"""
AT_REST = "return document.body.dataset.busy === 'false' && !fuzzydash.session.state.dragging"
DRAGS = {"parameters.E": (0.17, 0.75), "run.t_end": (0.9, 0.15), "run.sigma": (0.45, 0.97)}


def sweep(user, control, start, end, ms):
    return user.driver.execute_async_script(SWEEP, control, start, end, ms)


@pytest.mark.parametrize(("screen", "control"), list(zip(SCREENS, DRAGS, strict=True)), ids=list(DRAGS))
def test_held_drags_draw_nothing_wrong_and_settle(user, screen, control):
    user.resize(*screen)
    user.script("document.body.classList.add('sliders-shown')")
    user.wait_until_settled()
    assert user.faults() == []
    for other, (near, far) in DRAGS.items():
        let_go = user.hold_and_move(other, [1])
        for ms in (150, 600, 2000) if other == control else (600,):
            assert (other, ms, sweep(user, other, far, near, ms)) == (other, ms, [])
            near, far = far, near
        if other == control:
            user.wait_for(lambda: user.script(AT_REST))
            user.wait_for(lambda: "Refined" in user.text("#status"), 5)
            assert user.faults() == []
            scenario = Scenario(**user.scenario)
            *_, band = simulate(scenario.with_changes(run={"alphas": [1]})).states.values()
            user.wait_for(lambda: user.script(READ_OFF)[0] == pytest.approx(scenario.run.t_end, rel=0.01), 5)  # noqa: B023
            assert user.script(READ_OFF)[1] == pytest.approx(band.lower[0, -1], rel=0.02, abs=0.2)
            assert f"at t = {scenario.run.t_end / 2:.3g}" in user.text("#membership .sketch")
        let_go()
    user.wait_until_settled()
    assert (user.find_all(".sketch"), user.faults()) == ([], [])
