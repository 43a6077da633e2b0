from fuzzydash.fitting.synthetic import synthetic_table


def test_counts_are_matched_fitted_and_adopted(user, tmp_path):
    user.open_tab("data")
    user.write("data.paste", "Jahr;Hasen;Luchse\n1900;30,5;4\n1901;47,2;6,1\n1902;70,2;9,8")
    assert "No column is named after x or y" in user.text("#counts")
    user.choose("data.columns.x", "Hasen", "choose")
    user.choose("data.columns.y", "Luchse", "choose")
    assert [30.5, 47.2, 70.2] in [[round(y or 0, 3) for y in trace["y"]] for trace in user.figure("observed")["data"]]
    assert "Time (t = 0 at 1900)" in user.text("#observed")
    assert user.faults() == []

    (tmp_path / "huge.csv").write_bytes(b"1,2\n" * 200_000)
    user.find('[data-control="data.file"] input').send_keys(str(tmp_path / "huge.csv"))
    user.wait_for(lambda: "too large" in user.text("#notices"))

    user.click('[data-control="data.upload"]')
    user.click("[data-action=synthetic]")
    (tmp_path / "mine.csv").write_text(synthetic_table(5), encoding="utf-16")
    user.upload("data.file", tmp_path / "mine.csv")
    user.script(
        """fuzzydash.session.observers.push(() => setTimeout(() => {
            if (!window.cancelled && document.querySelector('progress')) {
                window.cancelled = document.querySelector('.progress').textContent;
                document.querySelector('[data-control="data.job"]').click();
            }
        }))"""
    )
    user.click("[data-action=fit]")
    assert "step" in user.script("return window.cancelled")
    assert not user.find("#fit-results").is_displayed()

    user.click("[data-action=fit]")
    assert "Memory fits better: σ = 0.8" in user.text("#fitted")
    assert "stay tied" in user.text("#fitted-caption")
    assert user.faults() == []
    user.click("[data-action=adopt]")
    assert len(user.scenario["parameters"]["a"]) == len(user.scenario["initial"]["prey"]) == 5
    assert abs(user.scenario["run"]["sigma"][2] - 0.85) < 0.02
    assert "The fit explains" in user.text("#fitted")
    assert "none" in user.text("#tried")

    adopted = user.scenario
    user.type("run.t_end", "7")
    user.click("#reset")
    assert user.scenario == adopted
