using Continuation.Expressions;

namespace Continuation.Models.Reading;

// Noise and the like are not supported, but do no harm where a factor switches them off.
internal sealed partial class Binder
{
    /// <summary>Without the products of such a term and zero. The parameters that make the zero keep their values from here on.</summary>
    private Node WithoutSwitchedOffTerms(Node formula) => !formula.DependsOn(Uses.Unavailable) ? formula : Walk.Rewrite([formula], (_, node) =>
    {
        if (node.Op != Op.Multiply || definitions.ForeignPart(node) is not { } part
            || Array.Find(node.Operands, operand => !operand.DependsOn(Uses.Unavailable)) is not { } factor)
            return node;
        Node[] zeros = [.. Walk.InOrder(factor).Where(leaf => leaf.Op == Op.Parameter && Evaluate(leaf) == 0)];
        if (!Walk.Rewrite([factor], (leaf, rebuilt) => zeros.Contains(leaf) ? graph.Zero : rebuilt)[0].IsZero)
            return node;
        foreach (Definition amplitude in zeros.Select(leaf => definitions[Role.Parameter][leaf.Index]).Where(known => known.Structural is null))
        {
            amplitude.Structural = $"is 0 and switches off what is not supported ({part.Where.Place})";
            part.Where.Warn($"{part.Feature} not supported. The term is left out, since {amplitude.Name.Quoted} is 0.");
        }
        return graph.Zero;
    })[0];
}
