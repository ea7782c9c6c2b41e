using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Expressions;

public class RateFunctionTests
{
    // Taylor coefficients from mpmath at 60 digits.
    [Theory]
    [InlineData(0, 1.0, -0.5, 0.083333333333333333, 0.0)]
    [InlineData(1e-9, 0.9999999995, -0.49999999983333333, 0.083333333333333333, -5.5555555555555556e-12)]
    [InlineData(-1e-4, 1.0000500008333333, -0.50001666666666111, 0.08333333325, 5.5555555489417989e-7)]
    [InlineData(0.19, 0.90800652487379169, -0.46837138981899168, 0.083033145346100115, -0.001051030620959561)]
    [InlineData(-0.21, 1.1086723017080578, -0.53494863091479599, 0.082966796039053934, 0.0011605605295127678)]
    [InlineData(0.99, 0.58537122805024749, -0.34020784075611352, 0.075621362307961265, -0.0049000621517691785)]
    [InlineData(-1.01, 1.5885972804273445, -0.66281110324535391, 0.075325080495008821, 0.0049757889701989596)]
    [InlineData(7, 0.0063889997725521357, -0.0054821168504866407, 0.0022897049048197197, -0.00061403970673646267)]
    [InlineData(-30, 30.000000000002807, -0.99999999999728629, 1.3100672156381323e-12, 4.210930335981406e-13)]
    public void TheBasicRateIsRightToThirdOrder(double x, double value, double first, double second, double third)
    {
        Model model = Lines("x'=x/(exp(x)-1)");
        double[] expected = [value, first, second, third], series = Series(model, x), batch = InBatch(model, x);
        for (int d = 0; d < 4; d++)
            Close(expected[d], series[d], d < 2 ? 1e-14 : 1e-12);
        Close(value, batch[0], 1e-14);
        Close(first, batch[1], 1e-14);
    }

    // Each is scale × B(slope (v - root)), with B(u) = 1 - u/2 + u²/12 - u⁴/720 + ...
    [Theory]
    [InlineData("v'=0.1*(25-v)/(exp((25-v)/10)-1)", 25, 1, -0.1)]
    [InlineData("v'=0.1*(v+40)/(1-exp(-(v+40)/10))", -40, 1, -0.1)]
    [InlineData("v'=(0.1*v+4)/(1-exp(-0.1*v-4))", -40, 1, -0.1)]
    [InlineData("v'=(-0.01*v-0.55)/(-1+exp(-(v+55)/10))", -55, 0.1, -0.1)]
    [InlineData("v'=0.28/(exp(0.2*(v+27))-1)*(v+27)", -27, 1.4, 0.2)]
    [InlineData("v'=(v+27)*(exp(0.2*(v+27))-1)^(-1)", -27, 5, 0.2)]
    [InlineData("v'=(v+40)/(10-10*exp(-4)*exp(-v/10))", -40, 1, -0.1)]
    [InlineData("par a=2,h=-13.7,k=3 | v'=a*(v-h)/(exp((v-h)/k)-1)", -13.7, 6, 1.0 / 3)]
    [InlineData("par a=2,h=-13.7,k=3 | v'=(a*h-a*v)/(1-exp(v/k-h/k))", -13.7, 6, 1.0 / 3)]
    [InlineData("par h1=7,h2=7 | v'=(v-h1)/(exp((v-h2)/4)-1)", 7, 4, 0.25)]
    [InlineData("par a=-4,b=-0.1,c=-1,d=40,f=-10 | v'=(a+b*v)/(c+exp((v+d)/f))", -40, 1, -0.1)]
    [InlineData("par s=5 | u=v-s | low(x)=exp(x/2)-1 | e=1/low(u) | v'=3*e*u", 5, 6, 0.5)]
    [InlineData("par z=2,f=96,r=8,temp=300 | xi=z*f*v/(r*temp) | v'=z^2*f*v/(1-exp(-xi))", 0, 4800, -0.08)]
    [InlineData("v'=v*exp(-v/2)/(exp(v/2)-exp(-v/2))", 0, 1, 1)]
    [InlineData("v'=0.5*v*exp(-v/2)/sinh(v/2)", 0, 1, 1)]
    [InlineData("v'=v/(2*tanh(v/2))-v/2", 0, 1, 1)]
    [InlineData("v'=1/((exp(v)-1)/v)", 0, 1, 1)]
    [InlineData("v'=sqrt(v^2/(exp(v)-1)^2)", 0, 1, 1)]
    public void EverySpellingIsRightAtAndNearItsRoot(string text, double root, double scale, double slope)
    {
        Model model = Lines(text);
        foreach (double distance in new[] { 0, 1e-13, -1e-9, 1e-6, -1e-4 })
        {
            double u = slope * distance;
            double[] basic = [1 - (u / 2) + (u * u / 12), -0.5 + (u / 6), (1.0 / 12) - (u * u / 120), -u / 180];
            double[] series = Series(model, root + distance), batch = InBatch(model, root + distance);
            for (int d = 0; d < 4; d++)
                Close(basic[d], series[d] / (scale * Math.Pow(slope, d)), 0, 1e-13);
            Close(series[0], batch[0]);
            Close(series[1], batch[1]);
        }
    }

    [Fact]
    public void AGoldmanFluxKeepsItsOtherFactors()
    {
        // v (c - 2 exp(-v)) / (1 - exp(-v)) = (c - 2) + v (c + 2) / 2 + ...
        var field = Lines("v'=v*(c-2*exp(-v))/(1-exp(-v)) | c'=0").Field();
        double[] f = new double[2], jacobian = new double[4];
        field.Linearize([0, 5], f, jacobian);
        Close(3, f[0]);
        Close(3.5, jacobian[0]);
        Close(1, jacobian[1]);
    }

    [Theory]
    [InlineData("h1", 8, 9, 1 / 0.6487212707001282)]
    [InlineData("c", 1, 7, 0)]
    [InlineData("c", -2, 11, 4 / 0.7182818284590452)]
    public void AParameterCanTurnTheRateIntoSomethingElse(string parameter, double value, double v, double expected) =>
        Close(expected, Series(Lines("par h1=7,h2=7,c=-1 | v'=(v-h1)/(exp((v-h2)/4)+c)").WithParameter(parameter, value), v)[0], absolute: 1e-15);

    [Fact]
    public void AFluxHoldsWhenItsVoltageIsAParameter() =>
        Close(0.25, AtStart(Lines("par z=2, k=4, v=0 | x'=z/(1-exp(-z*k*v))*v"))[0]);

    [Fact]
    public void ATruePoleStays() => Assert.False(double.IsFinite(Series(Lines("v'=(v+1)/(exp(v)-1)"), 0)[0]));

    [Theory]
    [InlineData(25, 1.0, 0.05, 0)]
    [InlineData(10, 0.1, 0.005, 2)]
    public void HodgkinHuxleyRatesHoldWithTheVoltageFrozen(double voltage, double rate, double slope, int gate)
    {
        Model model = Model.Load("hodgkin-huxley").WithInitial("V", voltage).Freeze("V");
        double[] f = new double[3], jacobian = new double[12];
        model.Field(model.ParameterIndex("V")).Linearize([0, 0, 0], f, jacobian);
        Close(rate, f[gate]);
        Close(slope, jacobian[(4 * gate) + 3]);
    }

    [Theory]
    [InlineData("1/(1+exp(x))", 1, 0)]
    [InlineData("1/(1+k*exp(-3*x))^4", 0, 1)]
    [InlineData("1/(1+exp(x))^k", 1, 0)]
    [InlineData("(1+exp(x))^(-k)", 1, 0)]
    [InlineData("1/((1+exp(x))*(1+exp(2*x)))", 1, 0)]
    [InlineData("exp(x)/(1+exp(x))", 0, 1)]
    [InlineData("exp(x/2)/(1+exp(x))", 0, 0)]
    [InlineData("exp(2*x)/(exp(x)+exp(2*x))", 0, 1)]
    [InlineData("(exp(x)-exp(-x))/(exp(x)+exp(-x))", -1, 1)]
    [InlineData("1/(0.07*exp(-x/2)+1/(exp(3-x)+1))", 0, 1)]
    [InlineData("sqrt(1/(1+exp(x)))", 1, 0)]
    [InlineData("tanh(x)", -1, 1)]
    [InlineData("sinh(x)/cosh(x)", -1, 1)]
    [InlineData("1/cosh(x)", 0, 0)]
    [InlineData("1/cosh(x)^2", 0, 0)]
    [InlineData("x/sinh(x)", 0, 0)]
    [InlineData("x/(exp(x)-1)+min(x,0)", 0, 0)]
    [InlineData("log(1+exp(x))-max(x,0)", 0, 0)]
    public void BoundedFunctionsLevelOffWithoutOverflow(string formula, double left, double right)
    {
        Model model = Lines($"par k=2.5 | x'={formula}");
        foreach (double x in new[] { -1e6, -1300, -650, 650, 1000, 1300, 1e6 })
        {
            double[] expected = [x < 0 ? left : right, 0, 0, 0];
            foreach (double[] actual in new[] { Series(model, x), InBatch(model, x) })
                Assert.All(actual, (coefficient, d) => Close(expected[d], coefficient, 0, 1e-12));
        }
    }

    // Far out, each is exp(-x/100) to rounding.
    [Theory]
    [InlineData("(1/(1+exp(x)))^0.01")]
    [InlineData("1/(1+exp(x))^p")]
    [InlineData("(0.5/cosh(x))^p")]
    [InlineData("exp(p*log(1/(1+exp(x))))")]
    public void ASmallPowerOfASigmoidIsRightWhereTheSigmoidUnderflows(string formula)
    {
        foreach (double x in new[] { 100, 500, 650, 900 })
        {
            double[] factors = [1, -1e-2, 1e-4 / 2, -1e-6 / 6];
            Assert.All(Series(Lines($"par p=0.01 | x'={formula}"), x), (coefficient, d) => Close(factors[d], coefficient * Math.Exp(x / 100), 1e-10));
        }
    }

    [Theory]
    [InlineData("x^n", 1, 0, 1, 0, 0)]
    [InlineData("x^n", 2, 0, 0, 1, 0)]
    [InlineData("x^n", 3.5, 0, 0, 0, 0)]
    [InlineData("x^n/(4+x^n)", 2, 0, 0, 0.25, 0)]
    [InlineData("1/(1+(2/x)^n)", 2, 0, 0, 0.25, 0)]
    [InlineData("1/(1+(n/x)^2)", 2, 0, 0, 0.25, 0)]
    [InlineData("1/(1+n/x)", 2, 0, 0.5, -0.25, 0.125)]
    public void PowersHaveTheirDerivativesAtZero(string formula, double n, double value, double first, double second, double third)
    {
        Model model = Lines($"par n=1 | x'={formula}").WithParameter("n", n);
        Assert.Equal([value, first, second, third], Series(model, 0));
        Assert.Equal([value, first], InBatch(model, 0));
        double[] jacobian = new double[2];
        model.Field(0).Linearize([0], new double[1], jacobian);
        Assert.Equal(0, jacobian[1]);
    }

    // Taylor coefficients at 0.7 from mpmath.
    [Theory]
    [InlineData("erf(x)", 0.6778011938374185, 0.6912748604105386, -0.483892402287377, -0.00460849906940359)]
    [InlineData("erfc(x)", 0.3221988061625815, -0.6912748604105386, 0.483892402287377, 0.00460849906940359)]
    [InlineData("lgamma(x)", 0.2608672465316665, -1.220023553697935, 1.417024578347305, -1.072498812365154)]
    [InlineData("lgamma(x-3)", 0.3695666634550074, 3.31732315756182, 7.36295608048064, 11.45229875487836)]
    [InlineData("besselj(0,x)", 0.8812008886074053, -0.3289957415400589, -0.2056034860608034, 0.04083573207472608)]
    [InlineData("besselj(1,-x)", -0.3289957415400589, -0.4112069721216068, 0.1225071962241783, 0.05018885386194599)]
    [InlineData("bessely(2,x)", -2.961477561827272, 7.358114590456, -15.8627208727887, 30.3531849912637)]
    [InlineData("besseli(1,x)", 0.3718796777770087, 0.5950463357682254, 0.1403758008673317, 0.07572309175899634)]
    public void SpecialFunctionsAreRightToThirdOrder(string formula, double value, double first, double second, double third)
    {
        double[] expected = [value, first, second, third];
        Assert.All(Series(Lines($"x'={formula}"), 0.7), (coefficient, d) => Close(expected[d], coefficient, 1e-11));
    }

    // On the constraint y' = ψ(x), and off it a multiple of the residual is added. ψ⁽³⁾(1/2) = π⁴, and ψ⁽³⁾(x - 1) = ψ⁽³⁾(x) + 6/(x - 1)⁴.
    [Theory]
    [InlineData(0.5, 0)]
    [InlineData(-0.5, 96)]
    public void AConstraintOnTheGammaFunctionIsRightToThirdOrder(double x, double excess)
    {
        double ThirdCoefficient(int speed)
        {
            var series = new double[8];
            Lines($"x'={speed} | 0=y-lgamma(x) | solv y=0 | init x=1").Field().Taylor([x, 0], [1, 0], 3, series);
            return series[7];
        }

        Close((Math.Pow(Math.PI, 4) + excess) / 6, ThirdCoefficient(1) - ThirdCoefficient(0), 1e-11);
    }
}
