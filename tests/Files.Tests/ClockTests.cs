using Dcvoc.Files.Recordings;

namespace Dcvoc.Files.Tests;

public class ClockTests : FileTest
{
    [Theory]
    [InlineData(0.02, "04/23/2021 09:15:07.000", "04/23/2021 09:15:07.020")]
    [InlineData(0.02, "23/04/2021 9:15:07", "23/04/2021 9:15:07.02")]
    [InlineData(1, "03/04/2021 23:59:59.5", "04/04/2021 00:00:00.5")]
    [InlineData(1, "03/04/2021 23:59:59.5", "03/05/2021 00:00:00.5")]
    [InlineData(1, "12/31/21 11:59:59.5 PM", "1/1/22 12:00:00.5 AM")]
    [InlineData(1, "28.02.2021 23:59:59,5", "01.03.2021 00:00:00,5")]
    [InlineData(1, "Sat 03-Apr-2021 09:15:07", "Sat 03-Apr-2021 09:15:08")]
    [InlineData(1, "Apr 3, 2021 09:15:07 UTC", "Apr 3, 2021 09:15:08 UTC")]
    [InlineData(1, "2021-03-28T01:59:59+01:00", "2021-03-28T03:00:00+02:00")]
    [InlineData(2e-9, "2021-04-03T09:15:07.999999999Z", "2021-04-03T09:15:08.000000001Z")]
    [InlineData(0.1, "10:45:47.0352557312499836422", "10:45:47.1352557312499836422")]
    [InlineData(0.02, "20210403 09:15:07:980", "20210403 09:15:08:000")]
    [InlineData(0.2, "23:59:59.9", "00:00:00.1")]
    [InlineData(0.2, "59:59.9", "00:00.1")]
    [InlineData(0.0005, "0 days 00:00:00", "0 days 00:00:00.000500")]
    [InlineData(0.02, "-1 days +23:59:59.980000", "0 days 00:00:00")]
    [InlineData(0.5, "P0DT0H0M59.75S", "P0DT0H1M0.25S")]
    [InlineData(1e-6, "1617441307.000001", "1617441307.000002")]
    [InlineData(0.02, "1617441307000", "1617441307020")]
    [InlineData(0.02, "1617441307000000", "1617441307020000")]
    [InlineData(1e-7, "1617441307000000001", "1617441307000000101")]
    [InlineData(0.0864, "44289.385", "44289.385001")]
    public void Two_times_are_as_far_apart_as_they_say(double seconds, string first, string second)
    {
        Recording recording = RecordingReader.Read(Table($"Timestamp;u_pu\n{first};1\n{second};1\n"));
        Assert.Equal(seconds, recording.DurationS, 1e-6 * seconds);
        Assert.Equal("u_pu", Assert.Single(recording.Channels).Name);
    }

    [Theory]
    [InlineData(",stamp,u_pu", "{4},04/23/2021 09:15:{0:00.00},1")]
    [InlineData("Unnamed: 0,when,u_pu", "{4},{0},1")]
    [InlineData("Date,Time,u_pu", "23/04/2021,09:15:{0:00.00},1")]
    [InlineData("Time,ms,u_pu", "09:15:07,{5},1")]
    [InlineData("Timestamp,Elapsed (ms),u_pu", "09:15:07,{5},1")]
    public void The_column_that_tells_the_time_is_found(string head, string row) =>
        Assert.Equal(0.3, Load(Table($"{head}\n" + Grid.Rows(row, Grid.Times(50)))).DurationS, 1e-9);

    [Theory]
    [InlineData(",u_pu", "{4},1", "numbers the rows")]
    [InlineData("k,u_pu", "{4},1", "numbers the rows")]
    [InlineData("X,u_pu", "{4},1", "numbers the rows")]
    [InlineData(",Timestamp,u_pu", "{4},day 3 at 9h15m{0}s,1", "is no date or time")]
    public void A_row_number_is_never_the_time(string head, string row, string cause)
    {
        string path = Table($"{head}\n" + Grid.Rows(row, Grid.Times(50)));
        AssertRefused(path, cause);
        Assert.Equal(0.3, Load(path, new() { TimeStepS = 0.02 }).DurationS, 1e-9);
    }
}
