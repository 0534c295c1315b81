using ScoringService;
using SkewFactorNative;

ushort port = 5080;
if (args.Length is not (1 or 2) || (args.Length == 2 && !ushort.TryParse(args[1], out port)))
{
    Console.Error.WriteLine("Usage: ScoringService MODEL.json [PORT]");
    return 2;
}

try
{
    await using WebApplication app = ScoringApp.Create(SkewFactorModel.Load(args[0]), port);
    await app.StartAsync();
    Console.WriteLine($"Listening on {app.Urls.Single()}");
    await app.WaitForShutdownAsync();
    return 0;
}
catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}
