using Dcvoc.Bench.Desk;
using static Microsoft.Playwright.Assertions;

namespace Dcvoc.Bench.Tests;

public sealed class PageTests(Browser browser) : PageTest(browser)
{
    [Fact]
    public async Task A_gain_is_tuned_on_a_sag_saved_and_still_there_after_a_restart()
    {
        using (TestBench bench = await Open(DeviceSource.Virtual(Scratch.Folder)))
        {
            await Id("start").ClickAsync();
            await Shows("state", "running");
            await Enter("control.kp", "20");
            await Shows("save", "Save 1");
            await Shows("read-p", "6.9");
            await Page.GetByText("Sag", new() { Exact = true }).ClickAsync();
            await Shows("caption", "LVRT entry");

            // At this gain the voltage overshoots when it returns, which must not trigger the scope again.
            await Shows("activity", "healthy");
            await Task.Delay(600, TestBench.Cancel);

            // The source falls from 1 to 0.5 pu, and the converter's reactive current lifts the terminal a little above that.
            string[] lines = await Download("export-scope");
            double[][] rows = [.. lines.Skip(1).Select(line => line.Split(',').Select(double.Parse).ToArray())];
            Assert.Equal(("t_s,ua_pu,ub_pu,uc_pu,ia_pu,ib_pu,ic_pu", 2048, 0.0), (lines[0], rows.Length, rows[409][0]));
            Assert.Equal(1, rows[..200].Max(row => row[1]), 0.02);
            Assert.InRange(rows[^200..].Max(row => row[1]), 0.55, 0.7);
            Assert.Equal("t_s,u_pu,i_pu,p_pu,q_pu,i_peak_pu,frequency_hz", (await Download("export-rolling"))[0]);

            await Id("save").ClickAsync();
            await Shows("notice", "Saved");
            await Enter("control.k_l", "3");
            await Shows("save", "Save 1");
            await Id("restart").ClickAsync();
            await Shows("notice", "The device is back, and is not armed.");
            await Shows("state", "idle");
            await Expect(Id("control.kp")).ToHaveValueAsync("20");
            await Expect(Id("control.k_l")).ToHaveValueAsync("2");
            await Id("undo").ClickAsync();
            await Expect(Id("control.k_l")).ToHaveValueAsync("3");
        }

        await Shows("mode", "NO DEVICE");
        using var again = new TestBench(DeviceSource.Virtual(Scratch.Folder));
        Assert.Contains("\nkp = 20 ", await again.Http.GetStringAsync("api/parameters.toml", TestBench.Cancel));
    }

    [Fact]
    public async Task The_page_is_worked_by_keyboard_alone()
    {
        using TestBench bench = await Open(DeviceSource.Virtual(Scratch.Folder));
        await Press("start", "Enter");
        await Shows("state", "running");
        await Page.Keyboard.TypeAsync("/p_ref");
        await Press("control.p_ref_pu", "ArrowDown");

        // The prediction follows the typing, and the converter only Enter. The margin is 1/p − r_max.
        await Shows("margin", "0.81 at r_max");
        await Shows("equilibrium", "p 0.90");
        await Shows("read-p", "6.9");
        await Page.Keyboard.PressAsync("Enter");
        await Shows("read-p", "6.2");
        await Page.Keyboard.PressAsync("Control+z");
        await Expect(Id("control.p_ref_pu")).ToHaveValueAsync("1");
        await Page.Keyboard.TypeAsync("7");
        await Shows("refusal", "out of range");
        await Page.Keyboard.PressAsync("Escape");
        await Shows("equilibrium", "p 1.00");
        await Shows("state", "running");

        await Press("force", "Space");
        await Shows("caption", "now");
        await Press("scope-plot", "a", "+", "b", "ArrowRight", "ArrowRight", "ArrowRight");
        await Expect(Page.Locator("#measures tr").Nth(1).Locator("td").Nth(2)).ToHaveTextAsync("0.3");
        await Page.Keyboard.PressAsync("Escape");
        await Shows("state", "idle");
    }

    [Fact]
    public async Task Real_power_takes_a_typed_word_and_is_not_armed_again_after_the_cable_was_out()
    {
        using var cable = new Cable();
        using TestBench bench = await Open(cable.Source);
        await Id("switch-mode").ClickAsync();
        await Shows("mode-note", "this power stage is simulated");
        await Id("start").PressAsync("Enter");
        await Page.Keyboard.PressAsync("Enter");
        await Expect(Id("arm")).ToBeDisabledAsync();
        await Page.Keyboard.TypeAsync("ARM\n");
        await Shows("mode", "REAL POWER: ARMED");
        await Expect(Id("control.law")).ToBeDisabledAsync();

        cable.Pulled = true;
        await Shows("mode", "NO DEVICE");
        await Task.Delay(2300, TestBench.Cancel);
        cable.Pulled = false;
        await Shows("trip", "link lost");
        await Id("trip-view").ClickAsync();
        await Shows("caption", "link lost");
        await Id("start").ClickAsync();
        await Shows("state", "idle");
        await Shows("mode", "REAL POWER: GATES OFF");
    }

    [Fact]
    public async Task Weak_protections_are_named_before_arming_and_the_button_ramps_down()
    {
        using var cable = new Cable();
        using TestBench bench = await Open(cable.Source);
        await bench.Do("set", new { grid_trips = false, voltage_v = 208, current_a = 13.9, p_ref_w = "4 kW" });
        await Shows("weak", "protection.grid_trips is off");
        await Expect(Id("control.ramp_pu_per_s")).ToHaveValueAsync("50.08 kW/s");
        await Id("switch-mode").ClickAsync();
        await Shows("start", "Arm");
        await Id("start").ClickAsync();
        await Shows("arming-weak", "protection.grid_trips is off");
        await Page.Keyboard.TypeAsync("ARM\n");
        await Shows("state", "running");
        await Id("stop-soft").ClickAsync();
        await Shows("state", "idle");
        Assert.Equal(1, cable.SoftStops);
    }

    [Fact]
    public async Task Files_of_parameters_and_recordings_come_from_the_browser()
    {
        using TestBench bench = await Open(DeviceSource.Virtual(Scratch.Folder));
        await Id("load-file").SetInputFilesAsync(Scratch.Write("bad.toml", "[control]\nkp = 1,5"));
        await Shows("notice", " bad.toml, line 2");
        await Id("load-file").SetInputFilesAsync(ParameterFileTests.Sample);
        await Shows("apply", "Apply 4");
        await Id("apply").ClickAsync();
        await Shows("save", "Save 4");
        Assert.Contains(await Download("download"), line => line.StartsWith("law = \"pll\"", StringComparison.Ordinal));

        await Id("start").ClickAsync();
        await Id("recording-file").SetInputFilesAsync(Scratch.Write("fault.csv", LiveGridTests.Recording(50)));
        await Shows("state", "running");

        // Quick changes must all stand, whatever the statuses between them say.
        foreach ((int channel, string signal) in new[] { (1, "voltage"), (2, "p"), (3, ""), (4, "id"), (5, ""), (6, "") })
        {
            await Page.GetByLabel($"Channel {channel}").SelectOptionAsync(signal);
            await Task.Delay(40, TestBench.Cancel);
        }

        await Id("play").ClickAsync();
        await Shows("caption", "LVRT entry");
        Assert.Equal("t_s,voltage_pu,p_pu,id_pu", (await Download("export-scope"))[0]);
    }
}
