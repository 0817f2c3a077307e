using System.Globalization;
using Dcvoc.Files;
using Microsoft.AspNetCore.Http;

namespace Dcvoc.Bench.Web;

/// <summary>One route of the API. The server and the OpenAPI document are both made from these.</summary>
/// <param name="Handle">Gives the answer: a value to send as JSON, an <see cref="IResult"/>, or null for none.</param>
internal sealed record Route(string Method, string Name, string Summary, Func<HttpContext, Task<object?>> Handle)
{
    /// <summary>The type of the JSON body. <see cref="IFormFile"/> stands for a form of files.</summary>
    public Type? Body { get; init; }

    /// <summary>The types of which the JSON answer is one.</summary>
    public Type[] Answers { get; init; } = [];

    /// <summary>Whether the answer is, or can be, a file.</summary>
    public bool Downloads { get; init; }

    public QueryKey[] Query { get; init; } = [];

    /// <summary>The text fields that a form may have beside its files.</summary>
    public string[] Fields { get; init; } = [];

    public static Route Get<T>(string name, string summary, Func<HttpRequest, T> answer) =>
        new(HttpMethods.Get, name, summary, context => Task.FromResult<object?>(answer(context.Request)))
        {
            Answers = [typeof(T)],
        };

    public static Route File(string name, string summary, Func<HttpRequest, IResult> answer) =>
        new(HttpMethods.Get, name, summary, context => Task.FromResult<object?>(answer(context.Request))) { Downloads = true };

    public static Route Act(string name, string summary, Func<Task> act) => new(HttpMethods.Post, name, summary, async _ =>
    {
        await act();
        return null;
    });

    public static Route Take<TBody>(string name, string summary, Func<TBody, Task> act) =>
        Ask<TBody, object?>(name, summary, async (body, _) =>
        {
            await act(body);
            return null;
        }) with
        { Answers = [] };

    public static Route Ask<TBody, TAnswer>(string name, string summary, Func<TBody, HttpContext, Task<TAnswer>> answer) =>
        new(HttpMethods.Post, name, summary, async context => await answer(await Wire.Read<TBody>(context.Request), context))
        {
            Body = typeof(TBody),
            Answers = typeof(TAnswer) == typeof(IResult) ? [] : [typeof(TAnswer)],
            Downloads = typeof(TAnswer) == typeof(IResult),
        };

    public static Route Upload<TAnswer>(string name, string summary, Func<HttpRequest, Task<TAnswer>> answer) =>
        new(HttpMethods.Post, name, summary, async context => await answer(context.Request))
        {
            Body = typeof(IFormFile),
            Answers = [typeof(TAnswer)],
        };

    /// <summary>A mistyped key must not pass for a default. One that starts with _ only defeats a cache, by custom.</summary>
    public void CheckQuery(HttpRequest request)
    {
        string[] known = [.. Query.Select(key => key.Name)];
        IEnumerable<string> others = request.Query.Keys.Except(known, StringComparer.OrdinalIgnoreCase);
        if (others.FirstOrDefault(key => key is not ['_', ..]) is { } odd)
        {
            throw new InputException(
                $"{Name} has no query key {odd}. It takes {(known.Length == 0 ? "none" : string.Join(", ", known))}.");
        }
    }
}

/// <summary>A key of a query string, with its type in JSON Schema's words.</summary>
internal sealed record QueryKey(string Name, string Type, string Help, string[]? Choices = null)
{
    public string? In(HttpRequest request) => request.Query[Name];

    public double? NumberIn(HttpRequest request) => In(request) is not { } text ? null
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number
        : throw new InputException($"{Name} = {text} is not a number.");
}
