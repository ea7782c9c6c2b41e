using static Continuation.Tests.Models.Exchange.Markup;
using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Models.Exchange;

public class PackageTests
{
    [Theory]
    [InlineData("comp", "")]
    [InlineData("distrib", "")]
    [InlineData("comp", "<p:listOfSubmodels/>")]
    [InlineData("comp", "<p:listOfPorts><p:port p:id='out' p:idRef='x'/></p:listOfPorts>")]
    public void ARequiredPackageThatChangesNothingIsPassedOver(string package, string content) =>
        Assert.Equal([-2], AtStart(Model.Parse(With(package, content))));

    [Theory]
    [InlineData("comp", "<p:listOfSubmodels><p:submodel p:id='a' p:modelRef='b'/></p:listOfSubmodels>")]
    [InlineData("spatial", "<listOfSpecies><species id='s' p:isSpatial='true'/></listOfSpecies>")]
    public void OneThatIsUsedIsRefusedThere(string package, string content) =>
        Assert.Matches($"^line 4, .*required package '{package}'", Refusal(With(package, content)));

    private static string With(string package, string content)
    {
        string space = $"http://www.sbml.org/sbml/level3/version1/{package}/version1";
        return Sbml(Parameters("x=2"), Rate("x", "(minus x)"), content)
            .Replace("<sbml ", $"<sbml xmlns:p='{space}' p:required='true' ");
    }
}
