namespace Continuation.Models.Reading;

/// <summary>XPPAUT's options for its own solvers and windows. They are known only to tell them from misspelt names in a set.</summary>
internal static class XppautOptions
{
    private const string Prefixes =
        "atol auto axes back bell big bound colormap delay ds dt epsl epss epsu jac_eps lt maxstor meth ncol newt nmax nmesh normmax normmin nout "
        + "njmp nplot npr ntst output phi poimap poipln poisgn poistop poivar range runnow seed small smc stoch theta tol tor_per fold trans umc "
        + "vmaxpts xhi xlo xmax xmin xnc xp yhi ylo ymax ymin ync yp zmax zmin zp";

    public static bool Contains(string name) =>
        Prefixes.Split(' ').Any(prefix => name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase));
}
